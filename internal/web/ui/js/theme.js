const STORAGE_KEY = "ruinwatch-theme";

/** Follows the system's theme unless the user picks one, and remembers the pick. @param {HTMLSelectElement} picker */
export function offerThemes(picker) {
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    document.documentElement.dataset.theme = picker.value === "auto" ? (systemDark.matches ? "dark" : "light") : picker.value;
  };
  systemDark.addEventListener("change", apply);
  picker.addEventListener("change", apply);
  try {
    const saved = localStorage.getItem(STORAGE_KEY);
    if (saved === "light" || saved === "dark") picker.value = saved;
    picker.addEventListener("change", () => localStorage.setItem(STORAGE_KEY, picker.value));
  } catch {
    // Where storage is blocked, a pick lasts until the page is closed.
  }
  apply();
}
