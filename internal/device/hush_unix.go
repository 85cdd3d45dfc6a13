//go:build unix

package device

import (
	"os"

	"golang.org/x/sys/unix"
)

// Hush sends what C libraries print on a standard stream to the null device,
// until restore is called. Meanwhile own leads where the stream did. If that
// cannot be arranged, own is the stream itself.
func Hush(stream *os.File) (own *os.File, restore func()) {
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return stream, func() {}
	}
	defer null.Close() //nolint:errcheck // nothing is kept there
	descriptor := int(stream.Fd())
	saved, err := unix.Dup(descriptor)
	if err != nil {
		return stream, func() {}
	}
	unix.CloseOnExec(saved)
	own = os.NewFile(uintptr(saved), stream.Name())
	_ = unix.Dup2(int(null.Fd()), descriptor) // if it fails, the libraries are heard
	return own, func() {
		_ = unix.Dup2(saved, descriptor)
		_ = own.Close()
	}
}
