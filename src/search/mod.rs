//! Two syntaxes, one filter tree, and the index that turns it into ordered ids.
