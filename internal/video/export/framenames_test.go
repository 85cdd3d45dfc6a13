package export

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyAFrameNumberIsReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, folder := range []string{"50%done", "a%03d"} {
		require.NoError(t, os.Mkdir(folder, 0o700))
	}
	for pattern, want := range map[string]string{
		"50%done/a.png": "50%done/a.png", "50%done/%d.png": "50%done/7.png", "a%03d/%02d.png": "a%03d/07.png",
		"50%done.png": "50%done.png", "no%data/a.png": "no%data/a.png", "50%done_%03d.png": "50%done_007.png",
		"b%03d/a.png": "b007/a.png", "%d_a.png": "7_a.png", "%03dframe.png": "007frame.png", "100%.png": "100%.png",
	} {
		assert.Equal(t, want, framePath(pattern, 7))
	}
}
