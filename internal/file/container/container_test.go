package container

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// written returns the files of a short output, and a reader of them.
func written(t *testing.T, format *Format, m Metadata) ([]string, *Reader) {
	paths := format.Paths(filepath.Join(t.TempDir(), "a"))
	w, err := Create(Output{Path: paths[0], Format: format, Type: pcm.S16, Metadata: m})
	require.NoError(t, err)
	require.NoError(t, errors.Join(w.Write(make([]byte, 8)), w.Commit()))
	r, err := Open(Input{Path: paths[0]})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	return paths, r
}

func TestIQDescribesItself(t *testing.T) {
	m := palMetadata()
	m.Channels = []Channel{{I, pcm.S16.FullScale()}, {Q, pcm.S16.FullScale()}}
	m.RF = &RF{System: "i", Offset: -2e6, Frequency: 471.25e6}
	for _, format := range []*Format{WAV, SigMF} {
		paths, r := written(t, format, m)
		assert.Equal(t, format, r.Format)
		assert.True(t, r.Complex)
		assert.EqualValues(t, 473.25e6, r.Centre)
		assert.Equal(t, &m, r.Metadata)
		if format == SigMF {
			text, err := os.ReadFile(paths[1])
			require.NoError(t, err)
			for _, field := range []string{
				`"core:datatype": "ci16_le"`, `"core:num_channels": 1`, `"core:frequency": 473250000`,
			} {
				assert.Contains(t, string(text), field)
			}
		}
	}
}

func TestSlowMotionIsReadAtItsTrueRate(t *testing.T) {
	m := palMetadata()
	m.SlowRate = standard.NewRate(48000, 1)
	assert.EqualValues(t, 48000, le.Uint32(formatChunk(pcm.S16, m)[4:]))
	for _, format := range []*Format{WAV, SigMF} {
		_, r := written(t, format, m)
		assert.Equal(t, "17734475", r.Rate.String())
	}
}

func TestPicturesAreNotSignals(t *testing.T) {
	for _, head := range []string{
		"\x89PNG\r\n\x1a\n", "YUV4MPEG2 W", "RIFF\x00\x00\x00\x00AVI ", "GIF89a", "\x1a\x45\xdf\xa3\x9f",
	} {
		_, err := Open(Input{Path: testkit.File(t, "a", []byte(head))})
		assert.ErrorIs(t, err, ErrNotSignal, head)
	}
}
