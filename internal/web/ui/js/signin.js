// The sign-in page is a plain form; this only gives it the dashboard's theme.
import { offerThemes } from "./theme.js";

offerThemes(/** @type {HTMLSelectElement} */ (document.getElementById("theme")));
