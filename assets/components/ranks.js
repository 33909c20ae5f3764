// Users' ranks.

import { session } from "../api/session.js";
import { capitalized } from "../ui/format.js";

/** @import { Rank } from "../api/types.js" */

/** @type {Rank[]} */
const RANKS = ["restricted", "regular", "power", "moderator", "administrator"];

/** No one can give a rank above their own. */
const ranksWithinReach = () => RANKS.slice(0, RANKS.findIndex((r) => r === session.user?.rank) + 1);

/** @param {Rank} rank */
export const isWithinReach = (rank) => ranksWithinReach().includes(rank);

/** @returns {[value: string, label: string][]} */
export const rankChoices = () => ranksWithinReach().map((rank) => [rank, capitalized(rank)]);
