//go:build !unix

package device

import "os"

// Hush does nothing on this system.
func Hush(stream *os.File) (own *os.File, restore func()) { return stream, func() {} }
