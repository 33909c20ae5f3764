// The shapes of the server's replies. This module holds no code and is never loaded.

/** @typedef {"safe" | "sketchy" | "unsafe"} Safety */
/** @typedef {"restricted" | "regular" | "power" | "moderator" | "administrator"} Rank */

/**
 * @template T
 * @typedef {{ results: T[] }} List
 */

/**
 * @template T
 * @typedef {{ total: number, results: T[] }} Paged
 */

/** @typedef {{ offset?: number, limit?: number }} Slice */
/** @typedef {Slice & { query: string }} Search */

// The szurubooru API.

/** @typedef {{ name: string, avatarUrl: string }} UserRef */
/** @typedef {{ id: number, thumbnailUrl: string }} PostRef */
/** @typedef {{ names: string[], category: string, usages: number }} TagRef */
/** @typedef {[x: number, y: number]} Point Both run from 0 to 1 across the picture. */
/** @typedef {{ polygon: Point[], text: string }} Note */

/**
 * @typedef {object} Post
 * @property {number} id
 * @property {number} version
 * @property {string} creationTime
 * @property {Safety} safety
 * @property {string | null} source
 * @property {string | null} [description]
 * @property {string} contentUrl
 * @property {string} thumbnailUrl
 * @property {string[]} flags
 * @property {TagRef[]} tags
 * @property {PostRef[]} relations
 * @property {Note[]} notes
 * @property {UserRef | null} user
 * @property {number} score
 * @property {number} ownScore
 * @property {boolean} ownFavorite
 * @property {number} favoriteCount
 * @property {boolean} hasCustomThumbnail
 * @property {Comment[]} comments
 */

/**
 * @typedef {object} Comment
 * @property {number} id
 * @property {number} version
 * @property {number} postId
 * @property {UserRef | null} user
 * @property {string} text
 * @property {string} creationTime
 * @property {string | null} lastEditTime
 * @property {number} score
 * @property {number} ownScore
 */

/**
 * @typedef {object} Tag
 * @property {number} version
 * @property {string[]} names
 * @property {string} category
 * @property {number} usages
 * @property {TagRef[]} implications
 * @property {TagRef[]} suggestions
 * @property {string | null} description
 */

/**
 * @typedef {object} Pool
 * @property {number} id
 * @property {number} version
 * @property {string[]} names
 * @property {string} category
 * @property {string | null} description
 * @property {PostRef[]} posts
 * @property {number} postCount
 */

/** @typedef {"tag" | "pool"} CategoryKind */

/**
 * @typedef {object} Category
 * @property {number} version
 * @property {string} name
 * @property {string} color
 * @property {number} usages
 * @property {number} [order] Only tag categories have one.
 * @property {boolean} default
 */

/**
 * @typedef {object} User
 * @property {number} version
 * @property {string} name
 * @property {string | null | false} email False when the caller may not see it.
 * @property {Rank} rank
 * @property {"gravatar" | "manual"} avatarStyle
 * @property {string} avatarUrl
 * @property {string} creationTime
 * @property {string | null} lastLoginTime
 * @property {number} commentCount
 * @property {number} uploadedPostCount
 * @property {number} favoritePostCount
 */

/**
 * @typedef {object} UserToken
 * @property {number} version
 * @property {string} token
 * @property {string | null} note
 * @property {boolean} enabled
 * @property {string | null} expirationTime
 */

/**
 * @typedef {{ type: "object change", value: Record<string, Difference> }
 *   | { type: "list change", added: unknown[], removed: unknown[] }
 *   | { type: "primitive change", "old-value": unknown, "new-value": unknown }
 *   | { type: "added property" | "deleted property", value: unknown }} Difference
 */

/**
 * @typedef {{ type: string, id: string, user: UserRef | null, time: string } & (
 *   | { operation: "created" | "deleted" }
 *   | { operation: "modified", data: Difference }
 *   | { operation: "merged", data: [type: string, id: string | number] }
 * )} Snapshot
 */

/**
 * @typedef {object} Lookalikes
 * @property {PostRef | null} exactPost
 * @property {{ distance: number, post: PostRef }[]} similarPosts
 * @property {string} [warning] Why the file could not be compared.
 */

// pocketbooru's own API, which /native/openapi.json describes in full.

/** @typedef {"viewer" | "contributor" | "editor" | "administrator"} Role */

/**
 * @typedef {object} Preferences
 * @property {string[]} blacklist Searches, any of which blacklists a post.
 * @property {boolean} blurs Whether such a post is blurred, rather than left out.
 * @property {Safety[]} hiddenSafeties
 * @property {string} theme
 */

/**
 * @typedef {object} Session
 * @property {(UserRef & { rank: Rank, role: Role | null }) | null} user
 * @property {Preferences | null} preferences
 * @property {boolean} limitHasFault
 * @property {string[]} privileges
 * @property {string} libraryName
 * @property {boolean} needsSetup
 * @property {boolean} readOnly
 * @property {boolean} hasModel
 * @property {boolean} canSendMail
 * @property {boolean} canChangePassword
 * @property {string | null} dataFolder
 */

/** @typedef {UserToken & { isSignIn: boolean, creationTime: string, lastUseTime: string | null }} TokenUse */

/** @typedef {TagRef & { postCount: number, implications: TagRef[], implierCount: number }} ListedTag */
/** @typedef {ListedTag & { cover: Card | null }} CoveredTag */
/** @typedef {{ tag: TagRef, into: TagRef }} Twins */

/**
 * Some tags, and what to do to each.
 * @typedef {object} TagEdit
 * @property {string[]} tags
 * @property {string} [category]
 * @property {string[]} [imply]
 * @property {string} [mergeInto]
 * @property {boolean} [keepNames]
 * @property {true} [delete]
 */

/**
 * The tag that a typed name stands for.
 * @typedef {object} TypedTag
 * @property {string} name
 * @property {string} category
 * @property {string} color The category's.
 * @property {boolean} isNew
 * @property {string | null} problem Why it cannot be a tag.
 */

/** @typedef {{ name: string, token: string }} Credentials */

/**
 * @typedef {"none" | "left" | "right" | "half" | "flip-sideways" | "flip-upside-down"
 *   | "transpose" | "transverse"} Turn
 */

/**
 * Enough of a post to show it.
 * @typedef {object} Card
 * @property {number} id
 * @property {"image" | "animation" | "video" | "flash" | "audio" | "document" | "comic"} type
 * @property {string} format Its everyday name, such as "JPEG".
 * @property {Safety} safety
 * @property {number | null} width
 * @property {number | null} height
 * @property {Turn} turn The sizes and the pictures are those after it.
 * @property {number} stars From 1 to 5, or 0 for none.
 * @property {number} fileSize
 * @property {number | null} duration In seconds.
 * @property {string} thumbnailUrl
 * @property {string} displayUrl
 * @property {string} [screenUrl] Of a large picture: a copy at a screen's size.
 * @property {number | null} pages
 * @property {string | null} pagesUrl With a number from 1 after it, a page or a frame.
 * @property {string | null} color
 * @property {string[]} tags
 * @property {boolean} inbox
 * @property {boolean} offline
 * @property {boolean} favorite
 * @property {boolean} private
 * @property {boolean} blacklisted
 * @property {{ token: string, readAt: string, frameTimes: number[] }} [shared] If it is seen through a share link.
 * @property {Card[]} [companions] Its raw file and its live photo's video, which share its tile.
 * @property {string} [month] In a search that is sorted by date: such as "2019-05", or "none".
 */

/** @typedef {{ received: number, token: string | null }} Arrival How much of an upload is there. */
/** @typedef {{ month: string, count: number }} MonthCount */
/** @typedef {{ name: string, count: number, hasFolders: boolean }} Subfolder */

/**
 * How far the copy of a video has come.
 * @typedef {{ state: "absent" }
 *   | { state: "waiting" | "running", progress?: number | null }
 *   | { state: "impossible" | "failed", reason: string }
 *   | { state: "ready", url: string }} Conversion
 */

/**
 * @typedef {object} PoolPlace
 * @property {number} id
 * @property {string} name
 * @property {number} position From 1.
 * @property {number} postCount
 * @property {number | null} previous
 * @property {number | null} next
 */

/**
 * @typedef {Card & {
 *   fileName: string,
 *   fileNames: string[],
 *   camera: string | null,
 *   lens: string | null,
 *   exposure: string | null,
 *   position: number[] | null,
 *   place: string[],
 *   videoStart: number | null,
 *   path: string | null,
 *   takenTime: string | null,
 *   correctedDate: string | null,
 *   starsService: number | null,
 *   tagPostCounts: number[],
 *   impliedTags: TagRef[],
 *   suggestedTags: TagRef[],
 *   namedNotes: { name: string, text: string }[],
 *   pools: PoolPlace[],
 *   own: boolean,
 *   alternates: Card[],
 *   replacedFiles: ReplacedFile[],
 *   ratings: { service: RatingService, value: number | null }[],
 * }} PostDetails
 */

/** @typedef {{ name: string, category: string, postCount: number }} TagCount */

/** @typedef {{ query: string, postCount: number }} Suggestion */
/** @typedef {{ tags: Suggestion[], text: Suggestion | null }} Suggestions */

/**
 * @typedef {object} SearchKey
 * @property {string} name
 * @property {string} description
 * @property {{ name: string, description: string | null }[]} values
 */

/** @typedef {{ id: number, count: number }} Edit The id undoes it. The count is of what changed. */

/**
 * A file that a post had before it was given another.
 * @typedef {{ id: number, replacedTime: string, contentUrl: string, post: Card }} ReplacedFile
 */

/**
 * @typedef {object} BulkChange
 * @property {string[]} [addTags]
 * @property {string[]} [removeTags]
 * @property {string} [safety]
 * @property {number} [addToPool]
 * @property {number} [removeFromPool]
 * @property {Turn} [turn]
 * @property {string} [taken]
 * @property {string} [shiftTaken]
 * @property {number} [stars]
 * @property {boolean} [favorite]
 * @property {boolean} [inbox]
 * @property {true} [trash]
 */

/**
 * @typedef {object} NewUpload
 * @property {string} contentToken
 * @property {string} path
 * @property {{ path: string, base64: string }[]} sidecars
 * @property {string[]} tags
 * @property {boolean} folderTags
 * @property {boolean} anonymous
 * @property {string} [safety]
 * @property {string} [source]
 */

/** @typedef {{ distance: number, posts: Card[] }} DuplicateGroup */
/** @typedef {"better" | "alternates" | "unrelated"} Verdict */
/** @typedef {{ id: number, name: string, query: string }} SavedSearch */

/**
 * @typedef {object} Job
 * @property {number | string} id
 * @property {string} title
 * @property {string | null} text
 * @property {"running" | "done" | "failed" | "cancelled"} state
 * @property {number | null} done
 * @property {number | null} total
 * @property {boolean} cancellable
 * @property {boolean} [pausable]
 * @property {string} [dueTime] Only while it waits for its turn, or to be tried again.
 * @property {boolean} [retryable]
 * @property {number[]} postIds
 * @property {string} creationTime
 */

/** @typedef {{ id: number, name: string, user: string, permissions: number[] | null }} HydrusKey */

/**
 * @typedef {List<HydrusKey> & {
 *   permissions: { id: number, description: string }[],
 *   requestsOpenUntil: string | null,
 * }} HydrusAccess
 */

/**
 * @typedef {object} RatingService
 * @property {number} id
 * @property {string} name
 * @property {"numerical" | "counter"} kind
 * @property {number | null} maxStars
 */

/**
 * @typedef {object} Folder
 * @property {number} id
 * @property {string} path
 * @property {boolean} online
 * @property {number} postCount
 * @property {number} offlineCount
 */

/**
 * @typedef {object} Statistics
 * @property {number} postCount
 * @property {number} inboxCount
 * @property {number} offlineCount
 * @property {number} trashCount
 * @property {number} tagCount
 * @property {number} poolCount
 * @property {number} commentCount
 * @property {number} userCount
 * @property {number} fileBytes
 * @property {number} trashBytes
 * @property {number} databaseBytes
 * @property {{ format: string, count: number, bytes: number }[]} formats
 * @property {string} version
 */

export {};
