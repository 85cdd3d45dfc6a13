package y4m_test

import (
	"bytes"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
)

const tiny = "YUV4MPEG2 W2 H1 F25:1 Cmono\n"

func TestBadHeaders(t *testing.T) {
	for header, says := range map[string]string{
		"YUV4MPEG2 W2 H2":                     "truncated",
		"YUV4MPEG2 W2 H2\nF":                  "lacks",
		"YUV4MPEG2 W-2 H2 F1:1\nF":            `"W-2"`,
		"YUV4MPEG2 W2 H2 F25:0\nF":            `"F25:0"`,
		"YUV4MPEG2 W2 H2 F1:1 A1:0\nF":        `"A1:0"`,
		"YUV4MPEG2 W2 H2 F1:1 C440\nF":        `"C440"`,
		"YUV4MPEG2 W99999 H2 F1:1\nF":         "limit for video of 8192",
		"YUV4MPEG2 W2 H2 F1:99999\nF":         "one an hour",
		tiny:                                  "no frames",
		tiny + "FRAME\nabFRAMX\nab!":          "frame 2 does not begin",
		tiny + "FRAME\nabFRAME Ip\nabFRAME\n": "truncated in frame 3",
	} {
		_, err := y4m.NewFileReader(strings.NewReader(header))
		assert.ErrorContains(t, err, says)
	}
}

func TestFramesWithParametersAndAlpha(t *testing.T) {
	r, err := y4m.NewFileReader(strings.NewReader("YUV4MPEG2 W1 H1 F25:1 C444alpha Znew\nFRAME Ip\nyuvaFRAME\nYUVA"))
	require.NoError(t, err)
	assert.EqualValues(t, 2, r.Frames())
	assert.Equal(t, io.EOF, r.ReadTo(5))
	assert.Equal(t, "YUV", string(r.Plane(0))+string(r.Plane(1))+string(r.Plane(2)))
}

func TestAHeaderCannotClaimMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r, err := y4m.NewReader(strings.NewReader("YUV4MPEG2 W8192 H8192 F25:1 C444p16\nFRAME\nshort"))
	require.NoError(t, err)
	assert.ErrorContains(t, r.ReadTo(0), "truncated")
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(2<<20))
}

func FuzzReader(f *testing.F) {
	f.Add([]byte(tiny + "FRAME\nabFRAME\ncd"))
	f.Add([]byte("YUV4MPEG2 W3 H1 F30000:1001 It A10:11 C420p10 XCOLORRANGE=FULL\nFRAME x\n0123456789abcd"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := y4m.NewFileReader(bytes.NewReader(data))
		if err != nil {
			return
		}
		stream, err := y4m.NewReader(bytes.NewReader(data))
		require.NoError(t, err)
		if stream.ReadTo(file.Frames()-1) == nil && file.ReadTo(file.Frames()-1) == nil {
			assert.GreaterOrEqual(t, len(stream.Plane(0)), stream.Header.Width*stream.Header.Height)
			assert.Len(t, file.Plane(2), len(stream.Plane(1)))
		}
	})
}
