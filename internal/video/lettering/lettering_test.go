package lettering_test

import (
	"image"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/video/lettering"
)

const dejaVu = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"

func draw(t *testing.T, text string) *image.Gray {
	font, err := lettering.Load(dejaVu)
	require.NoError(t, err)
	img, err := font.Draw(text, 0)
	require.NoError(t, err)
	return img
}

// strokes returns the widths of the runs of columns that have ink, from the left.
func strokes(img *image.Gray) (widths []int) {
	inked := false
	for x := range img.Rect.Dx() {
		var most uint8
		for y := range img.Rect.Dy() {
			most = max(most, img.GrayAt(x, y).Y)
		}
		if most > 128 && !inked {
			widths = append(widths, 0)
		}
		if inked = most > 128; inked {
			widths[len(widths)-1]++
		}
	}
	return widths
}

func TestScriptsJoinAndRunTheirOwnWay(t *testing.T) {
	if _, err := os.Stat(dejaVu); err != nil {
		testkit.Lacks(t, "the font DejaVu Sans is not installed")
	}
	width := func(letter string) int { return strokes(draw(t, letter))[0] }
	// Shin is wide and vav is narrow. The line begins in Hebrew, so its Latin goes on the left.
	assert.InDeltaSlice(t, []int{width("W"), width("l"), width("ו"), width("ש")}, strokes(draw(t, "שו Wl")), 1)
	assert.InDeltaSlice(t, []int{width("W"), width("ו"), width("ש")}, strokes(draw(t, "W שו")), 1)
	assert.Len(t, strokes(draw(t, "سلسل")), 1, "four Arabic letters are one stroke")
}

func TestWhatCannotBeDrawn(t *testing.T) {
	font, err := lettering.Load("")
	require.NoError(t, err)
	_, err = font.Draw("a 日", 0)
	assert.ErrorContains(t, err, "has no '日'")
	_, err = lettering.Load(testkit.File(t, "a.ttf", []byte("not a font at all")))
	assert.ErrorContains(t, err, "is not a font")
	_, err = lettering.Load("missing.ttf")
	assert.ErrorIs(t, err, os.ErrNotExist)
}
