// The lists and the form of settings. All text enters the page as text, never as HTML.

/** @typedef {import("./connection.js").Setting} Setting */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * Gives a list new entries. It keeps its choice if that is among them, and otherwise takes the `usual` one.
 * @param {HTMLSelectElement} list
 * @param {[string, string][]} entries The value and the text of each.
 * @param {string} [usual]
 */
export function fillList(list, entries, usual) {
  const values = entries.map(([value]) => value);
  const isSame = entries.length === list.length && entries.every(([, text], index) => list[index].textContent === text);
  if (isSame) return;
  const chosen = [list.value, usual].find((value) => value !== undefined && values.includes(value));
  list.replaceChildren(...entries.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

/**
 * @param {Setting} setting
 * @param {(key: string, value: string) => Promise<boolean>} change It tells whether the value was accepted.
 * @returns {HTMLInputElement | HTMLSelectElement}
 */
function control({ key, value, choices, isChangeable }, change) {
  const field = choices.length > 0 ? document.createElement("select") : document.createElement("input");
  field.append(...choices.map((choice) => new Option(key === "equations" ? choice.toUpperCase() : choice, choice)));
  Object.assign(field, { name: key, value, disabled: !isChangeable });
  field.addEventListener("change", async () => {
    if (!(await change(key, field.value))) field.value = value;
  });
  return field;
}

/**
 * Shows the settings. The choice of equations stands beside the buttons.
 * @param {Setting[]} settings
 * @param {(key: string, value: string) => Promise<boolean>} change
 */
export function showSettings(settings, change) {
  const places = { bar: element("equations", HTMLElement), form: element("settings", HTMLElement) };
  const focused = document.activeElement?.getAttribute("name");
  Object.values(places).forEach((place) => place.replaceChildren());
  for (const setting of settings) {
    const label = document.createElement("label");
    const field = control(setting, change);
    if (setting.key === "equations") {
      label.append("Equations ", field);
      places.bar.append(label);
    } else {
      const meaning = Object.assign(document.createElement("small"), { textContent: setting.meaning });
      label.append(setting.key, field, meaning);
      places.form.append(label);
    }
    if (setting.key === focused) field.focus();
  }
}
