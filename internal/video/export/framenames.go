package export

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// frameNumber matches %d, %3d and %03d. Its first alternative takes a %d that begins a word, as in 50%done.
var frameNumber = regexp.MustCompile(`%\d?d\pL\pL|(%(?:0\d\d|0?\d?)d)`)

// framePath returns the path for a frame. A folder that exists is taken as it is written.
func framePath(pattern string, frame int) string {
	var folder string
	if dir, name := filepath.Split(pattern); isFolder(dir) {
		folder, pattern = dir, name
	}
	return folder + frameNumber.ReplaceAllStringFunc(pattern, func(text string) string {
		if verb := frameNumber.FindStringSubmatch(text)[1]; verb != "" {
			return fmt.Sprintf(verb, frame)
		}
		return text
	})
}

// IsNumbered reports whether a path has a place for the number of a frame.
func IsNumbered(pattern string) bool { return framePath(pattern, 1) != pattern }

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
