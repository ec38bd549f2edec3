// The controls that say how a file is read: what each column holds, and whatever else can be in doubt.
import { el } from "../dom.js";
import { note } from "../panels/parts.js";

/** @import { FileColumn } from "../../api.d.ts" */

/** What a column can be said to hold. Each has the parameter `KEY_column`. @type {Record<string, string>} */
const ROLES = {
  time: "Report, booking or start date", occurred: "Date of loss", amount: "Amount", ref: "Claim number", id: "Row's own id",
  valuation: "Valuation date", until: "Expiry date", exposure: "Exposure", currency: "Currency", sign: "Debit or credit",
  type: "Event type", portfolio: "Portfolio", catastrophe: "Catastrophe code",
};

/** Each choice is a parameter, with its value unless that is true. @type {[label: string, choices: Record<string, string>][]} */
const CHOICES = [
  ["Dates", { day_first: "03/04/2025 is 3 April", month_first: "03/04/2025 is 4 March", year_first: "25-04-03 is 3 April 2025" }],
  ["Numbers", { decimal_point: "1,250.50", decimal_comma: "1.250,50" }],
  ["Dates stored as numbers", { "serial_dates=excel": "Excel's days", "serial_dates=sas": "SAS's days", "serial_dates=unix": "Unix time", "serial_dates=swapped": "Day and month were swapped" }],
  ["Several rows of one claim", { incremental: "They add up", cumulative: "Each is the amount to date" }],
  ["Rows of reserves", { "reserve_rows=changes": "They are changes", "reserve_rows=balances": "They are balances", "reserve_rows=ignore": "Leave them out" }],
  ["Negative amounts", { flip_signs: "They are claims", keep_signs: "They are recoveries" }],
  ["A date far from the others", { accept_dates: "Go on" }],
  ["A totals row that differs", { ignore_totals: "Go on" }],
];

/** @type {[parameter: string, label: string, example: string][]} */
const TEXTS = [
  ["sheet", "Sheet", ""],
  ["rows", "Rows of the table, with its header", "5-120"],
  ["exchange", "Exchange rates", "JPY=0.0061 EUR=1"],
  ["time_zone", "Time zone", "UTC"],
  ["encoding", "Code page", "windows-1250"],
  ["start", "Date of the opening capital", "2025-01-01"],
  ["source", "Source, if the portfolio has several", "motor-system"],
];

/** The page asks for these itself. Any other parameter that a refusal names gets a plain field, so that no doubt needs a terminal. */
const ELSEWHERE = ["surplus", "premium", "replace", "as_of"];

/** @param {string} label @param {HTMLElement} control @param {string} [meaning] */
export const field = (label, control, meaning) => el("label", { class: "field" }, label, control, note(meaning));

/** @param {(typeof TEXTS)[number]} text */
function textSetting([name, label, placeholder]) {
  const control = el("input", { type: "text", name, placeholder });
  const values = () => (name === "exchange" ? control.value.replace(/\s*=\s*/g, "=").split(/[\s;]+|,\s*(?=[a-z])/i) : [control.value.trim()]);
  return { parameters: [name], control, element: field(label, control), given: () => values().filter(Boolean).map((value) => [name, value]) };
}

/** Its controls send `input` and `change` to the form around them. */
export function readingControls() {
  /** The columns that the user has named, by role. @type {Map<string, string>} */
  const named = new Map();
  const columns = el("div", { class: "fields columns" });
  const settings = [
    ...CHOICES.map(([label, choices]) => {
      const control = el("select", {}, el("option", { value: "" }, "As the file shows"), ...Object.entries(choices).map(([value, text]) => el("option", { value }, text)));
      const given = () => (control.value ? [[...control.value.split("="), "true"].slice(0, 2)] : []);
      return { parameters: Object.keys(choices).map((choice) => choice.replace(/=.*/, "")), control, element: field(label, control), given };
    }),
    ...TEXTS.map(textSetting),
  ];
  const [doubted, others] = [el("div", { class: "fields" }), el("div", { class: "fields" }, ...settings.map(({ element }) => element))];

  /** @param {FileColumn[]} all */
  function showColumns(all) {
    // A name that does not tell its column from the others gives way to the column's number.
    const keys = all.map(({ name }, index) => (name && name !== "none" && all.filter((other) => other.name.toLowerCase() === name.toLowerCase()).length === 1 ? name : String(index + 1)));
    const roles = all.map(({ read_as }, index) => [...named].find(([, key]) => key === keys[index])?.[0] ?? (named.has(read_as) ? "" : read_as));
    const focused = [...columns.querySelectorAll("select")].findIndex((control) => control === document.activeElement);
    const controls = roles.map((role, index) => {
      const control = el("select", { name: `column-${index + 1}` }, el("option", { value: "" }, "Not read"),
        ...Object.entries({ ...(role && { [role]: role }), ...ROLES }).map(([value, text]) => el("option", { value }, text)));
      control.value = role;
      control.addEventListener("change", () => {
        const [before = "", key = ""] = [roles[index], keys[index]];
        if (before === "time" || before === "amount") named.delete(before); // No file does without these.
        else if (before in ROLES) named.set(before, "none");
        if (control.value in ROLES) named.set(control.value, key);
        roles[index] = control.value;
        // Naming the time alone would stop the date of loss from being read.
        const lost = keys[roles.indexOf("occurred")];
        if (lost && !named.has("occurred")) named.set("occurred", lost);
      });
      return control;
    });
    columns.replaceChildren(...controls.map((control, index) => field(all[index]?.name || `Column ${index + 1}`, control)));
    controls[focused]?.focus();
  }

  return {
    element: el("div", { class: "stack" }, doubted, columns, el("details", {}, el("summary", {}, "More ways to read it"), others)),
    /** @returns {string[][]} pairs of a parameter and its value */
    parameters: () => [...[...named].map(([role, key]) => [`${role}_column`, key]), ...settings.flatMap(({ given }) => given())],
    /** Shows the monitor's reading, and brings forward the controls that would settle a doubt. @param {{columns?: FileColumn[] | null, options?: string[] | null}} answer */
    show({ columns: all, options }) {
      if (all?.length) showColumns(all);
      for (const name of options ?? []) {
        const offered = name.replace(/_column$/, "") in ROLES || ELSEWHERE.includes(name) || settings.some(({ parameters }) => parameters.includes(name));
        if (offered) continue;
        const setting = textSetting([name, `--${name.replaceAll("_", "-")}`, "Its value, or true"]);
        settings.push(setting);
        others.append(setting.element);
      }
      for (const { parameters, element } of settings) {
        if (element.parentNode === others && parameters.some((name) => options?.includes(name))) doubted.append(element);
      }
    },
    /** What was said of one file is not taken for the next, where it could misread in silence. */
    reset() {
      named.clear();
      columns.replaceChildren();
      for (const { control, element } of settings) {
        control.value = "";
        others.append(element);
      }
    },
  };
}
