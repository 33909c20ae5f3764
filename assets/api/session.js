// Who is signed in, and what they may do.

import { credentialsAreLasting, forgetCredentials, keepCredentials } from "./credentials.js";
import { sessions } from "./native.js";
import { adoptPreferences, keepForVisitor, preferences } from "./preferences.js";

/** @import { Credentials, Preferences, Session } from "./types.js" */

/** @type {Session} */
export let session;

export async function loadSession() {
  session = await sessions.current();
  if (!session.user) forgetCredentials();
  adoptPreferences(session.preferences);
}

/**
 * A read-only library keeps them only until the page is loaded again.
 * @param {Partial<Preferences>} change
 */
export async function changePreferences(change) {
  if (!session.user) return keepForVisitor({ ...preferences, ...change });
  if (session.readOnly) return adoptPreferences({ ...preferences, ...change });
  // Another device may have changed the rest.
  const saved = (await sessions.current()).preferences ?? preferences;
  adoptPreferences(await sessions.savePreferences({ ...saved, ...change }));
}

export const editsOnlyOwnPosts = () => session.user?.role === "contributor";

/**
 * Pages ask before they offer or request anything, so that no one meets a refusal.
 * @param {string} privilege As the settings spell it, such as `posts:edit:tags`.
 */
export const can = (privilege) => session.privileges.includes(privilege);

/** @param {string | undefined} userName */
export const isMe = (userName) => Boolean(session.user) && session.user?.name === userName;

/**
 * Signs in with a token that the server has just issued.
 * @param {Credentials} credentials
 * @param {boolean} [lasting] Whether to stay signed in after the tab closes.
 */
export async function startSession(credentials, lasting = credentialsAreLasting()) {
  keepCredentials(credentials, lasting);
  await loadSession();
}

/** Whether the server no longer knows the user who was signed in here. */
export const signInHasEnded = async () =>
  Boolean(session?.user) && !(await sessions.current()).user;

export async function signOut() {
  try {
    await loadSession();
    if (session.user) await sessions.close();
  } finally {
    // Whatever the server says, this browser must not stay signed in.
    forgetCredentials();
  }
  await loadSession();
}
