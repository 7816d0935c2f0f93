"""What the pages share: state, charts, views, lessons and the launcher."""
