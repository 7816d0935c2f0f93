// After a mouse click a tab or list would keep the arrow keys, which should step through the sample.
// Keyboard users keep their focus: only a real pointer lets it go.
window.labLetsGo ??= !document.addEventListener("pointerup", ({ target }) => {
  const picksOne = target.closest("@keys(tab-)") || (target.closest("@st(option)") && !document.activeElement.closest("@st(multiselect)"));
  if (picksOne) setTimeout(() => document.activeElement.blur(), 60);
}, true);
