package testkit

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// Video describes a Y4M stream to be made.
type Video struct {
	Width, Height int
	Frames        int
	Tags          string // the header after the size
	Across, Down  int    // luma samples to one of chroma; 0 for none
	Deep          bool   // two bytes a sample
	// Code gives a sample of plane 0, 1 or 2, in that plane's own coordinates.
	Code func(frame, plane, x, y int) int
}

// Bytes returns the stream.
func (v Video) Bytes() []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "YUV4MPEG2 W%d H%d %s\n", v.Width, v.Height, v.Tags)
	for frame := range v.Frames {
		b.WriteString("FRAME\n")
		v.writePlane(&b, frame, 0, v.Width, v.Height)
		for plane := 1; plane <= 2 && v.Across > 0; plane++ {
			v.writePlane(&b, frame, plane, (v.Width+v.Across-1)/v.Across, (v.Height+v.Down-1)/v.Down)
		}
	}
	return b.Bytes()
}

func (v Video) writePlane(b *bytes.Buffer, frame, plane, width, height int) {
	for y := range height {
		for x := range width {
			code := v.Code(frame, plane, x, y)
			b.WriteByte(byte(code))
			if v.Deep {
				b.WriteByte(byte(code >> 8))
			}
		}
	}
}

// File writes data to a file that lasts as long as the test, and returns its path.
func File(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}
