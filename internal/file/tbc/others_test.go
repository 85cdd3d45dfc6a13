package tbc_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// stored returns frames of volts in the codes of some scale, each padded to two whole fields.
func stored(volts []float32, frames, fieldSize int, blanking, perVolt float64) (data []byte) {
	for frame := range slices.Chunk(volts, len(volts)/frames) {
		for _, v := range slices.Concat(frame, make([]float32, 2*fieldSize))[:2*fieldSize] {
			data = binary.LittleEndian.AppendUint16(data, uint16(max(blanking+perVolt*float64(v)+0.5, 0)))
		}
	}
	return data
}

// decoded returns the standard, and the luma in the middle of each frame, out of 255.
func decoded(t *testing.T, path string) (name string, greys []float64) {
	signal, err := capture.Open(capture.Options{Input: container.Input{Path: path}})
	require.NoError(t, err)
	defer func() { assert.NoError(t, signal.Close()) }()
	d, err := decoder.New(signal, signal.Rate, decoder.Options{Black: signal.Black()})
	require.NoError(t, err)
	for {
		frame, err := d.Next()
		if errors.Is(err, io.EOF) {
			return d.Standard().Name, greys
		}
		require.NoError(t, err)
		greys = append(greys, 255*testkit.Trace{Samples: frame.Slice(240).Y[300:400]}.Mean())
	}
}

func greyNTSCJ(t *testing.T) (path string, codes []byte) {
	std := lookup(t, "ntsc-j")
	return generate(t, std, patternOf(t, "flat:#555555", std), encoder.Options{Frames: 1}, nil)
}

func TestOurBlackLevelComesBackFromEitherSidecar(t *testing.T) {
	path, _ := greyNTSCJ(t)
	for _, sidecar := range []string{".json", ".db"} {
		name, greys := decoded(t, path)
		assert.Equal(t, "ntsc-j", name)
		assert.InDeltaSlice(t, []float64{85}, greys, 0.3)
		require.NoError(t, os.Remove(path+sidecar))
	}
}

func TestTheBlackLevelsOfOtherPrograms(t *testing.T) {
	_, codes := greyNTSCJ(t)
	// The picture stands a third of the way from blanking to white.
	level := testkit.Mapped(words(codes), func(_ int, code float64) float64 { return (code - 15360) / 35840 })
	for what, c := range map[string]struct{ blanking, black, white, want float64 }{
		"set-up":                   {15360, 18048, 51200, 255 * (1.0/3 - 0.075) / 0.925},
		"adjusted by hand":         {15360, 15360 + 0.04*35840, 51200, 255 * (1.0/3 - 0.04) / 0.96},
		"headroom":                 {15360, 0.9 * 15360, 1.1 * 51200, 85},
		"headroom and set-up":      {15360, 0.9 * 18048, 1.1 * 51200, 255 * (1.0/3 - 0.075) / 0.925},
		"blanking lifted to black": {18048, 18048, 51200, 85},
	} {
		sidecar := fmt.Sprintf(`{"videoParameters": {"system": "NTSC", "fieldWidth": 910, "fieldHeight": 263,
			"black16bIre": %g, "white16bIre": %g}}`, c.black, c.white)
		_, greys := decoded(t, withSidecar(t, stored(level, 1, 910*263, c.blanking, 51200-c.blanking), sidecar))
		assert.InDeltaSlice(t, []float64{c.want}, greys, 0.3, what)
	}
}

func TestLinesThatBeginInTheFrontPorchKeepTheLastFrame(t *testing.T) {
	volts := testkit.TextbookNTSC().Samples(315e6/22, 2)[:2*525*910]
	early := slices.Concat(make([]float32, 17), volts)[:len(volts)]
	_, greys := decoded(t, withSidecar(t, stored(early, 2, 910*263, 15360, 50176),
		`{"videoParameters": {"system": "NTSC", "fieldWidth": 910, "fieldHeight": 263}}`))
	assert.Len(t, greys, 2)
}

func TestTheSamplesSayHowPALIsLocked(t *testing.T) {
	for rate, locked := range map[float64]bool{17734375: false, 17734475: true} {
		volts := testkit.TextbookPAL().Samples(rate, 1)[:int(rate/25)]
		frame := stored(testkit.Noisy(volts, 0.01), 1, 1135*313, 16384, 53760)
		blank := stored(make([]float32, 1), 1, 1135*313, 16384, 0)
		for _, flag := range []bool{false, true} {
			r, _ := readBack(t, withSidecar(t, slices.Concat(blank, frame), fmt.Sprintf(`{"videoParameters":
				{"system": "PAL", "fieldWidth": 1135, "fieldHeight": 313, "isSubcarrierLocked": %t}}`, flag)))
			assert.EqualValues(t, rate, r.Rate.Hertz())
			assert.Equal(t, flag != locked, len(r.Notes()) > 0)
		}
	}
}

func TestSidecarsThatAreNotQuiteJSON(t *testing.T) {
	const sidecar = `{"fields": [{"isFirstField": false, "vitsMetrics": {"bPSNR":inf,"wSNR":-nan}, "pad": null},
		{"note": "\"in\\", "vitsMetrics": {"bPSNR": -Infinity, "wSNR": NaN}}],
		"videoParameters": {"system": "PAL", "isSubcarrierLocked": true, "fieldWidth": 1135, "fieldHeight": 313}}
`
	for form, text := range testkit.AsSaved(t, sidecar) {
		if strings.Contains(form, "with a mark") || strings.HasPrefix(form, "UTF-8") {
			r, _ := readBack(t, withSidecar(t, make([]byte, 10), string(text)))
			assert.Equal(t, "17734475", r.Rate.String(), form)
		}
	}
}

// needLD skips without one of the ld-decode tools, which Debian does not package.
func needLD(t *testing.T, program string) {
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not on PATH")
	}
}

func TestLDChromaEncodersNTSC(t *testing.T) {
	needLD(t, "ld-chroma-encoder")
	rgb := testkit.File(t, "grey.rgb", bytes.Repeat([]byte{85}, 2*758*486*6))
	for _, options := range []string{"-q -f ntsc", "-q -f ntsc --no-setup"} {
		path := filepath.Join(t.TempDir(), "a.tbc")
		testkit.Run(t, "ld-chroma-encoder", append(strings.Fields(options), rgb, path)...)
		_, greys := decoded(t, path)
		require.Len(t, greys, 2)
		assert.InDeltaSlice(t, []float64{85, 85}, greys, 0.3, options)
	}
}

func TestLDProcessVITSStoresItsResults(t *testing.T) {
	needLD(t, "ld-process-vits")
	path, _ := greyNTSCJ(t)
	testkit.Run(t, "ld-process-vits", "-q", path)
	assert.Equal(t, 2, bytes.Count(contents(t, path+".json"), []byte(`"bPSNR"`)))
	readBack(t, path)
}
