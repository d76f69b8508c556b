// Which runs this browser has shown, so that each plays in only once.

const KEY = "seen-runs";
const REMEMBERED = 200;

/** Notes a visit, and says whether it was the first. @param {string} id */
export function noteVisit(id) {
  try {
    const seen = (localStorage.getItem(KEY) ?? "").split(" ");
    if (seen.includes(id)) return false;
    localStorage.setItem(KEY, [id, ...seen].slice(0, REMEMBERED).join(" "));
  } catch {
    // In a browser that refuses storage, every visit is a first.
  }
  return true;
}
