package lineup

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
)

var networkURL = regexp.MustCompile(`(?i)^(?:https?|rtsps?|rtmps?|rtp|udp|tcp|srt)://`)

// isURL reports whether a name is the URL of something on the network.
func isURL(name string) bool { return networkURL.MatchString(name) }

// isCapture reports whether a name is camera or screen, perhaps with a colon and which.
func isCapture(name string) bool {
	kind, _, _ := strings.Cut(name, ":")
	return kind == "camera" || kind == "screen"
}

// isVideoDevice reports whether a path is a camera of Linux's.
func isVideoDevice(path string) bool {
	if !strings.HasPrefix(path, "/dev/video") && !strings.HasPrefix(path, "/dev/v4l/") {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode()&fs.ModeCharDevice != 0
}

var password = regexp.MustCompile(`^(\w+://[^:/@]*):[^/]*@`)

// Redacted returns a name for messages, without any password.
func Redacted(name string) string { return password.ReplaceAllString(name, "$1:…@") }
