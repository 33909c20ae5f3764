// Keeps the signed-in user's token in the browser. The password is never stored.

/** @import { Credentials } from "./types.js" */

// Libraries under different base paths of one host share the browser's storage.
const KEY = `pocketbooru:${new URL(document.baseURI).pathname}:credentials`;

/** @returns {Credentials | null} */
export function credentials() {
  return JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? "null");
}

/**
 * @param {Credentials} value
 * @param {boolean} lasting Whether they outlive the browser's tab.
 */
export function keepCredentials(value, lasting) {
  forgetCredentials();
  (lasting ? localStorage : sessionStorage).setItem(KEY, JSON.stringify(value));
}

export function credentialsAreLasting() {
  return sessionStorage.getItem(KEY) === null;
}

export function forgetCredentials() {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}

/** @returns {Record<string, string>} */
export function authorizationHeader() {
  const user = credentials();
  if (!user) return {};
  const bytes = new TextEncoder().encode(`${user.name}:${user.token}`);
  return { Authorization: `Token ${btoa(String.fromCharCode(...bytes))}` };
}
