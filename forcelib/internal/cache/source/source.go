// Package source passes the source code that package forcelib embeds to the
// cache, without making it part of forcelib's API.
package source

import "embed"

// Files is rooted at the folder forcelib. It is set once that package is initialised.
var Files embed.FS
