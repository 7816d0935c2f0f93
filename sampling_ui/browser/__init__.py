"""Our scripts and styles, and every selector of Streamlit's own elements. Also the recorder, for pages that need no server."""
