package main

import (
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
	"github.com/cvbsgen/cvbsgen/picture"
)

func writePicture(t *testing.T) string {
	img := image.NewRGBA(image.Rect(0, 0, 90, 60))
	for i := range 90 * 60 {
		x, y := i%90, i/90
		img.SetRGBA(x, y, color.RGBA{uint8(x * y), uint8(x * x / 8), uint8(4 * y), 255})
	}
	path := filepath.Join(t.TempDir(), "picture.png")
	file, err := os.Create(path)
	require.NoError(t, err)
	require.NoError(t, png.Encode(file, img))
	require.NoError(t, file.Close())
	return path
}

func TestFittingLessensTheErrorOnClipsThatItHasNotSeen(t *testing.T) {
	pictures, err := loadGallery([]string{writePicture(t)})
	require.NoError(t, err)
	std := oneOfEachGeometry()[0]
	errorOf := func(n *wiener.Network) (total float64) {
		s, composite, chroma := newStudio(std, pictures, 1), newExample(), newExample()
		for range 10 {
			s.makeExample(composite, chroma)
			total += cost(wiener.NewLearner(n).Learn(composite, chroma))
		}
		return total
	}
	fitted := fitNetwork(std, pictures, 40)
	assert.Less(t, errorOf(fitted), errorOf(wiener.NewNetwork(fitted.Geometry))/2)
}

func TestItWritesTheFilesThatThePackagesHold(t *testing.T) {
	into := t.TempDir()
	require.NoError(t, os.MkdirAll(filepath.Join(into, "wiener/weights"), 0o755))
	require.NoError(t, os.Mkdir(filepath.Join(into, "comb"), 0o755))
	require.NoError(t, run(into, []string{"comb", "ntsc"}, 1, []string{writePicture(t)}))
	read := func(dir, name string) []byte {
		data, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		return data
	}
	const network, geometryBytes = "wiener/weights/ntsc.bin", 16
	assert.Len(t, read(into, network), len(read("..", network)))
	assert.Equal(t, read("..", network)[:geometryBytes], read(into, network)[:geometryBytes])
	assert.Regexp(t, `(?s)^// Code generated .*SideByColour: [0-9].*EdgeByChange: [0-9]`,
		string(read(into, "comb/fitted.go")))
	assert.ErrorContains(t, run(into, nil, 1, nil), "no pictures")
}

func TestAStillIsMirroredAtItsEdges(t *testing.T) {
	s := newStill(3, 1, func(x, _ int) picture.Colour { return picture.Colour{Y: float64(x)} })
	want := []float32{0, 1, 2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0, 1, 2, 2, 1, 0}
	for x := -6; x < 7; x++ {
		got := make([]float32, 5)
		s.row(got, make([]float32, 3), 0, x, 0.3)
		assert.InDeltaSlice(t, want[x+6:][:5], got, 1e-5, x)
	}
}
