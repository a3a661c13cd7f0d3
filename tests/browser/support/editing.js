// The things that a user does in the editor, in an exercise and with links.
import { solved } from "./page.js";

/** @typedef {import("playwright-core").Page} Page */

/** The three-bus case, untouched, as the first release linked to it. */
export const THREE_BUS = "#v1.w-OL2loAIwWYLA";

/**
 * @param {Page} page
 * @param {string | RegExp} name
 */
export function button(page, name) {
  return page.getByRole("button", { name, exact: true });
}

/**
 * Types a value into a cell and applies it.
 * @param {Page} page
 * @param {string} cell Its JSON pointer with dashes, such as "buses-2-load_mw".
 * @param {string | number} value
 */
export async function enter(page, cell, value) {
  await page.fill(`#${cell}`, String(value));
  await page.press(`#${cell}`, "Enter");
}

/**
 * Waits until a cell shows this text.
 * @param {Page} page
 * @param {string} cell
 * @param {string} text
 */
export async function shows(page, cell, text) {
  /** @param {string[]} wanted */
  const check = ([id, text]) => /** @type {HTMLInputElement | null} */ (document.getElementById(id))?.value === text;
  await page.waitForFunction(check, [cell, text]);
}

/**
 * Presses a button that opens the link dialog, and returns the link.
 * @param {Page} page
 */
export async function takeLink(page, name = "Share") {
  await button(page, name).click();
  const link = await page.inputValue("#share-link");
  await page.keyboard.press("Escape");
  return link;
}

/**
 * Waits for the solve, and returns the exercise's verdict.
 * @param {Page} page
 */
export async function verdict(page) {
  await page.waitForSelector(".verdict");
  await solved(page);
  return page.innerText(".verdict > b");
}

/**
 * Waits for a notice, and returns it.
 * @param {Page} page
 * @param {string | RegExp} text
 */
export async function notice(page, text) {
  const found = page.locator(".notice", { hasText: text });
  await found.waitFor();
  return found;
}

/**
 * Opens a file through the Open dialog.
 * @param {Page} page
 * @param {Parameters<Page["setInputFiles"]>[1]} file
 */
export async function openFile(page, file) {
  await page.click("#open-case");
  await page.setInputFiles("#case-files", file);
}
