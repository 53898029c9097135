// @ts-check
// All that comes from a file goes in as text, never as markup.

/** @param {string} tag @param {object} properties @param {(Node | string)[]} children @returns {HTMLElement} */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}
