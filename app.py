"""Sampling Lab: `streamlit run app.py`. The other pages are in `pages`."""

from sampling_ui.layout import shell
from sampling_ui.lessons import home

with shell.page("home") as state:
    home.show(state)
