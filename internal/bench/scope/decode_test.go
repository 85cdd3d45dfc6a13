package scope

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

const testRate = 16_000_000

func request(x []float32) Request {
	return Request{Signal: testkit.Reader(x), Rate: standard.NewRate(testRate, 1)}
}

func TestDecodingGivesTheLinesThatTheOtherViewsDraw(t *testing.T) {
	x := testkit.TextbookSECAM().Samples(testRate, 3)[100_000:]
	want, err := readFrames(request(x))
	require.NoError(t, err)
	got, first, err := decodeFrames(request(x))
	require.NoError(t, err)
	assert.NotNil(t, first)
	require.Len(t, got.lines, len(want.lines))
	for i := range want.lines {
		require.Equal(t, want.lines[i], got.lines[i])
	}
}

func TestTheSearchForAWholePictureEndsAfterTwoFrames(t *testing.T) {
	// Each piece is the field blanking and the top of each field, with silence between.
	const line = testRate / 15625
	piece := testkit.TextbookSECAM().Samples(testRate, 1)
	clear(piece[100*line : 300*line])
	clear(piece[400*line : 600*line])
	signal := testkit.Reader(slices.Repeat(piece, 10))
	_, err := vectorscope(Request{Signal: signal, Rate: standard.NewRate(testRate, 1)})
	require.ErrorContains(t, err, "no whole frame")
	assert.NotEmpty(t, *signal, "it has read to the end")
}

func TestTheVectorscopeTakesTheBlackLevelOfTheFile(t *testing.T) {
	r := request(testkit.TextbookNTSC().Samples(testRate, 1))
	r.Black = new(0.0)
	f, _, err := decodeFrames(r)
	require.NoError(t, err)
	assert.Equal(t, "ntsc-j", f.std.Name)
}
