// After a mouse click a tab or list would keep the arrow keys, which should step through the sample.
// Keyboard users keep their focus: only a real pointer lets it go.
window.labLetsGo ??= !document.addEventListener("pointerup", ({ target }) => {
  const picksOne = target.closest("@keys(tab-)") || (target.closest("@st(option)") && !document.activeElement.closest("@st(multiselect)"));
  if (picksOne) setTimeout(() => document.activeElement.blur(), 60);
}, true);

// On a small projector a lesson's explanation opens below the fold, so the page follows it down.
window.labFollows ??= !document.addEventListener("click", ({ target }) => {
  const button = target.closest("@key(explain) button");
  const main = button?.closest("@st(main)");
  if (!main) return;
  const timer = setInterval(() => {
    if (button.isConnected || document.querySelector("@st(running)")) return;
    clearInterval(timer);
    main.scrollTo({ top: main.scrollHeight, behavior: "smooth" });
  }, 200);
}, true);
