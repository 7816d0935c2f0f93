// Streamlit adds a history entry for every new address, so the browser's Back would take a press
// for each step shown before it left the page. One entry a page is kept.
window.labPushState ??= history.pushState.bind(history);
history.pushState = (state, title, url) => {
  const samePage = new URL(url, location.href).pathname === location.pathname;
  return samePage ? history.replaceState(state, title, url) : window.labPushState(state, title, url);
};
