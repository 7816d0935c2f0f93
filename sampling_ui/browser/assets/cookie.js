// Remembers the secrets of this browser's uploads, the latest first. See visit/holdings.py.
window.labRemembers ??= new MutationObserver(() => {
  const NAME = "sampling-lab", MOST = 8;
  const secret = document.querySelector(".lab-run")?.dataset.secret;
  if (!secret || secret === window.labSecret) return;
  window.labSecret = secret;
  const known = document.cookie.match(`(?:^|; )${NAME}=([^;]*)`)?.[1].split(".") ?? [];
  const kept = [...new Set([secret, ...known])].slice(0, MOST);
  document.cookie = `${NAME}=${kept.join(".")}; path=/; max-age=86400; SameSite=Strict`;
});
labRemembers.observe(document.body, { subtree: true, childList: true });
