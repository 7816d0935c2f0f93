// After a mouse click a tab or list would keep the arrow keys, which should step through the sample.
// Keyboard users keep their focus: only a real pointer lets it go.
window.labLetsGo ??= !document.addEventListener("pointerup", ({ target }) => {
  const picksOne = target.closest(".st-key-tab") || (target.closest("[role=option]") && !document.activeElement.closest(".stMultiSelect"));
  if (picksOne) setTimeout(() => document.activeElement.blur(), 60);
}, true);
