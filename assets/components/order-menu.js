// The menu for the order of a list. It shows what the query says, whatever was typed there.

import { select } from "../ui/fields.js";
import { sortsOf } from "./query.js";

/**
 * @param {[sort: string, label: string][]} choices The first is the order of a query with no sort.
 * @param {string} query
 * @param {(sort: string) => void} onChange Gets what follows `sort:`, or "" for the first choice.
 * @param {(sort: string) => string} [usual] Respells a sort as the choices spell it.
 */
export function orderMenu(choices, query, onChange, usual = (sort) => sort) {
  const sorts = sortsOf(query);
  const wanted = sorts.length === 0 ? choices[0][0] : sorts.map(usual).join(" ");
  const isOffered = choices.some(([sort]) => sort === wanted);
  const element = select(isOffered ? choices : [...choices, [wanted, sorts.join(", then ")]], {
    "aria-label": "Order",
    onchange: () => onChange(element.selectedIndex === 0 ? "" : element.value),
  });
  element.value = wanted;
  return element;
}
