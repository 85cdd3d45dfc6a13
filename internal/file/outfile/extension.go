package outfile

import (
	"path/filepath"
	"slices"
	"strings"
)

// HasExtension reports whether a path ends, in any letter case, in one of some lower-case extensions.
func HasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}
