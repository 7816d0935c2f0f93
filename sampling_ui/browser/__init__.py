"""Our scripts and styles, and every selector of Streamlit's own elements."""
