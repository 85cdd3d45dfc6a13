package container

import (
	"bytes"
	"errors"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func palMetadata() Metadata {
	pal := standard.All()[0]
	return Describe(pal, pal.DefaultRate, pcm.S16, pcm.Volts, 1)
}

func TestWAVBecomesRF64InPlace(t *testing.T) {
	header := func(dataBytes int64) []byte {
		head, err := wavHeader(pcm.S16, palMetadata(), dataBytes)
		require.NoError(t, err)
		return head
	}
	unknown := header(-1)
	largest := int64(1<<32 - 2 - (len(unknown) - 8))
	assert.Zero(t, len(unknown)%4)
	assert.Equal(t, "RIFF\xff\xff\xff\xffWAVEJUNK", string(unknown[:16]))
	assert.Equal(t, "RIFF\xfe\xff\xff\xffWAVEJUNK", string(header(largest)[:16]))

	big := header(largest + 2)
	assert.Len(t, big, len(unknown))
	assert.Equal(t, "RF64\xff\xff\xff\xffWAVEds64\x1c\x00\x00\x00", string(big[:20]))
	assert.EqualValues(t, []uint64{1 << 32, uint64(largest + 2), uint64(largest+2) / 2},
		[]uint64{le.Uint64(big[20:]), le.Uint64(big[28:]), le.Uint64(big[36:])})
	assert.Equal(t, "data\xff\xff\xff\xff", string(big[len(big)-8:]))
}

// The samples are a hole in the file, so that it takes no space.
func TestOthersReadTheLengthOfRF64(t *testing.T) {
	const samples = 150 * 17734475
	testkit.Need(t, "sox", "ffprobe")
	head, err := wavHeader(pcm.S16, palMetadata(), 2*samples)
	require.NoError(t, err)
	path := testkit.File(t, "long.wav", head)
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	require.NoError(t, err)
	// sox looks for more chunks at the size modulo 2³², and would crawl through zeros.
	_, err = file.WriteAt(bytes.Repeat([]byte{0xf0}, 64), int64(len(head))+2*samples%(1<<32))
	require.NoError(t, errors.Join(err, file.Truncate(int64(len(head))+2*samples), file.Close()))

	assert.Equal(t, strconv.FormatInt(samples, 10), strings.TrimSpace(string(testkit.Run(t, "sox", "--i", "-s", path))))
	assert.Equal(t, "17734475,150.000000\n",
		string(testkit.Run(t, "ffprobe", "-v", "error",
			"-show_entries", "stream=sample_rate,duration", "-of", "csv=p=0", path)))
}
