// Numbers, sizes and times, as people read them.

import { h } from "./dom.js";

const LANGUAGE = document.documentElement.lang;
const whole = new Intl.NumberFormat(LANGUAGE);
const compact = new Intl.NumberFormat(LANGUAGE, { notation: "compact" });
const relative = new Intl.RelativeTimeFormat(LANGUAGE, { numeric: "auto" });

/** @param {number} value */
export const number = (value) => whole.format(value);

/** @param {number} value */
export const shortNumber = (value) => compact.format(value);

/** @param {number} share From 0 to 1. */
export const percent = (share) => `${Math.floor(share * 100)}%`;

/** @param {number} distance Between two pictures, from 0 to 1. */
export const likeness = (distance) => `${Math.round((1 - distance) * 100)}% alike`;

/**
 * @param {number} value
 * @param {string} noun One whose plural ends in "s".
 */
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {string} text */
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} bytes */
export function fileSize(bytes) {
  const units = ["bytes", "KB", "MB", "GB", "TB"];
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length - 1);
  const value = bytes / 1024 ** power;
  return `${value.toFixed(power > 0 && value < 10 ? 1 : 0)} ${units[power]}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const total = Math.max(1, Math.round(seconds));
  const [hours, minutes] = [Math.floor(total / 3600), Math.floor(total / 60) % 60];
  const [first, ...rest] = [...(hours > 0 ? [hours] : []), minutes, total % 60];
  return [first, ...rest.map((part) => String(part).padStart(2, "0"))].join(":");
}

/**
 * @param {string} time
 * @param {string} [timeZone]
 */
export const dateAndTime = (time, timeZone) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short", timeZone });

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const SECONDS_IN = [
  ["year", 365 * 86400],
  ["month", 30 * 86400],
  ["day", 86400],
  ["hour", 3600],
  ["minute", 60],
];

/**
 * A time as in "3 days ago", with the exact one as its tooltip.
 * @param {string} time
 */
export function relativeTime(time) {
  const seconds = (Date.parse(time) - Date.now()) / 1000;
  const unit = SECONDS_IN.find(([, length]) => Math.abs(seconds) >= length);
  const text = unit ? relative.format(Math.round(seconds / unit[1]), unit[0]) : "just now";
  return h("time", { datetime: time, title: dateAndTime(time) }, text);
}

/**
 * An error's message. What the server quotes in backticks is set as code.
 * @param {unknown} error
 */
export function messageOf(error) {
  const message = error instanceof Error ? error.message : String(error);
  return message.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", part) : part));
}

/**
 * Any edited value as a line of text. A note is told by its text.
 * @param {unknown} value
 * @returns {string}
 */
export function plainText(value) {
  if (Array.isArray(value)) return value.map(plainText).join(", ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (value instanceof Object) return "text" in value ? String(value.text) : JSON.stringify(value);
  return String(value ?? "");
}
