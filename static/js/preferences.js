// The theme and the presentation view. This is a blocking script, not a module,
// so that both are set before the first paint.
{
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  /** Holds the choices too, for a browser that refuses storage. @type {Record<string, string>} */
  const chosen = {};

  /** @param {string} key */
  const recall = (key) => {
    try {
      return localStorage.getItem(key) ?? chosen[key];
    } catch {
      return chosen[key];
    }
  };

  const apply = () => {
    root.dataset.theme = recall("theme") ?? (systemDark.matches ? "dark" : "light");
    root.dataset.view = recall("view") ?? "normal";
    document.getElementById("toggle-theme")?.setAttribute("aria-pressed", `${root.dataset.theme === "dark"}`);
    document.getElementById("toggle-presentation")?.setAttribute("aria-pressed", `${root.dataset.view !== "normal"}`);
    dispatchEvent(new Event("lookchange"));
  };

  /** @param {string} id @param {string} key @param {string} on @param {string} off */
  const connect = (id, key, on, off) => {
    document.getElementById(id)?.addEventListener("click", () => {
      chosen[key] = root.dataset[key] === on ? off : on;
      try {
        localStorage.setItem(key, chosen[key]);
      } catch {
        // The choice then lasts as long as the page.
      }
      apply();
    });
  };

  apply();
  systemDark.addEventListener("change", apply);
  addEventListener("storage", apply);
  addEventListener("DOMContentLoaded", () => {
    connect("toggle-theme", "theme", "dark", "light");
    connect("toggle-presentation", "view", "presentation", "normal");
    apply();
  });
}
