package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// quarters is a Y4M frame whose corners are white, light, dark and black in reading order.
func quarters(width, height int) []byte {
	video := fmt.Appendf(nil, "YUV4MPEG2 W%d H%d F5:1 Ip A1:1 Cmono XCOLORRANGE=FULL\nFRAME\n", width, height)
	for _, shades := range [][2]byte{{255, 170}, {85, 0}} {
		row := slices.Concat(bytes.Repeat([]byte{shades[0]}, width/2), bytes.Repeat([]byte{shades[1]}, width/2))
		video = append(video, bytes.Repeat(row, height/2)...)
	}
	return video
}

func TestNarrowbandPicturesComeBackUpright(t *testing.T) {
	inTempDir(t)
	for name, size := range map[string]image.Point{"nbtv": {256, 384}, "baird": {240, 560}} {
		write(t, "in.y4m", quarters(size.X/2, size.Y/2))
		must(t, "generate in.y4m -r 44.1k -o a.wav -s "+name)
		must(t, "decode a.wav -o a.png")
		img := readPNG(t, read(t, "a.png"))
		require.Equal(t, size, img.Bounds().Size())
		for i, want := range []float64{255, 170, 85, 0} {
			r, _, _, _ := img.At(size.X*(1+i%2*2)/4, size.Y*(1+i/2*2)/4).RGBA()
			assert.InDelta(t, want, r>>8, 8, "%s quarter %d", name, i)
		}
		header := string(must(t, "decode a.wav -o -")[:60])
		assert.Contains(t, header, fmt.Sprintf("W%d H%d F25:2 Ip A1:1", size.X, size.Y))
	}
}

type readings struct {
	Standard     string
	Measurements []struct {
		Name, Note string
		Value      float64
	}
}

func (r readings) find(t *testing.T, name string) (value float64, note string) {
	for _, m := range r.Measurements {
		if m.Name == name {
			return m.Value, m.Note
		}
	}
	require.Fail(t, "no such measurement", name)
	return 0, ""
}

func TestTheOtherRastersAreMeasuredAndDrawn(t *testing.T) {
	inTempDir(t)
	for _, c := range []struct {
		name, rate string
		want       map[string]float64
	}{
		{"nbtv", "96k", map[string]float64{
			"line_frequency": 400, "field_frequency": 12.5,
			"sync_width": 150e3, "front_porch": 50e3, "picture_start": 200e3, "sync_level": -300,
		}},
		{"405", "8M", map[string]float64{
			"line_frequency": 10125, "field_frequency": 50,
			"sync_width": 9000, "broad_width": 40000, "front_porch": 1665, "picture_start": 16800,
		}},
		{"819", "20M", map[string]float64{
			"line_frequency": 20475, "field_frequency": 50,
			"sync_width": 2500, "broad_width": 20000, "front_porch": 500, "picture_start": 8900,
		}},
		{"ntsc-240p", "12M", map[string]float64{
			"line_frequency": 15734.266, "field_frequency": 60.0544, "subcarrier_frequency": 3579545,
		}},
		{"pal-288p", "12M", map[string]float64{
			"line_frequency": 15625, "field_frequency": 50.0801, "subcarrier_frequency": 4433619,
		}},
		{"baird", "44.1k", map[string]float64{"line_frequency": 375, "dark_strip": 200e3, "peak_level": 700}},
	} {
		must(t, fmt.Sprintf("generate -p white -n 3 -s %s -r %s -o a.wav", c.name, c.rate))
		var r readings
		require.NoError(t, json.Unmarshal(must(t, "measure a.wav --json"), &r))
		assert.Equal(t, c.name, r.Standard)
		for name, want := range c.want {
			got, _ := r.find(t, name)
			tolerance := 0.01
			if strings.HasSuffix(name, "frequency") {
				tolerance = 1e-5
			}
			assert.InEpsilon(t, want, got, tolerance, "%s %s", c.name, name)
		}
		if c.name == "baird" {
			_, why := r.find(t, "field_frequency")
			assert.Contains(t, why, "no sync")
		}
		img := readPNG(t, must(t, "scope a.wav --view field -o -"))
		assert.Greater(t, ink(img, img.Bounds()).Dx(), 1200, c.name)
	}
}
