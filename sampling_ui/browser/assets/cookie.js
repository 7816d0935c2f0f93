// Keeps what the server asks this browser to remember, the latest first. See visit/cookies.py.
window.labRemembers ??= new MutationObserver(() => {
  const DAY = 86400;
  const JARS = { secret: ["sampling-lab", 8, DAY], rooms: ["sampling-lab-rooms", 8, DAY], lessons: ["sampling-lab-lessons", 20, 400 * DAY] };
  const news = document.querySelector(".lab-run")?.dataset;
  if (news && !window.labKept) {
    // If the probe was there before this page, or cannot be set, the server's not getting it is a fault.
    const hasProbe = () => document.cookie.includes("sampling-lab-probe="), had = hasProbe();
    document.cookie = `sampling-lab-probe=1; ${news.attributes}`;
    document.documentElement.toggleAttribute("data-probed", had || !hasProbe());
    window.labKept = {};
  }
  for (const [kind, [name, most, seconds]] of Object.entries(JARS)) {
    if (!news || news[kind] === labKept[kind]) continue;
    labKept[kind] = news[kind];
    // Some browsers drop a script's cookies after a week, so the lessons have a second copy.
    const lasting = seconds > DAY && navigator.cookieEnabled;
    const known = [news[kind], document.cookie.match(`(?:^|; )${name}=([^;]*)`)?.[1], lasting && localStorage.getItem(name)];
    const kept = [...new Set(known.filter(Boolean).flatMap((parts) => parts.split(".")))].slice(0, most).join(".");
    if (!kept || !(news[kind] || lasting)) continue;
    document.cookie = `${name}=${kept}; max-age=${seconds}; ${news.attributes}`;
    if (lasting) localStorage.setItem(name, kept);
  }
});
labRemembers.observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-run"] });
