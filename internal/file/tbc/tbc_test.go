package tbc_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/tbc"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func bars(t *testing.T, name string, opts encoder.Options, dropouts func(int64) []tbc.Dropout,
) (path string, codes []byte) {
	std := lookup(t, name)
	return generate(t, std, patternOf(t, "bars", std), opts, dropouts)
}

func readBack(t *testing.T, path string) (*container.Reader, []byte) {
	r, err := container.Open(container.Input{Path: path})
	require.NoError(t, err)
	codes, err := io.ReadAll(r)
	require.NoError(t, err)
	require.NoError(t, r.Close())
	assert.EqualValues(t, len(codes), r.Size)
	return r, codes
}

func TestPALIsSampledAsEBU3280Says(t *testing.T) {
	path, _ := bars(t, "pal", encoder.Options{Frames: 2}, nil)
	x := words(contents(t, path))
	require.Len(t, x, 4*1135*313)
	assert.Equal(t, slices.Repeat([]float32{0x4000}, 626*1135-709379), x[709379:626*1135])
	for _, frame := range []int{0, 626 * 1135} {
		assert.InDelta(t, 4*64, x[frame+30], 1, "sync")
		assert.InDelta(t, 844*64, x[frame+99*1135+240], 1, "white")
	}
	// The samples lie at 45° + n × 90°, and the burst of an odd line at 135°.
	for i := 100*1135 + 112; i < 100*1135+120; i++ {
		assert.InDelta(t, 64*(256+126*math.Sin(float64(45+90*i+135)*math.Pi/180)), x[i], 16)
	}
}

func TestSidecars(t *testing.T) {
	var asked []int64
	path, _ := bars(t, "ntsc", encoder.Options{StartFrame: 1, Frames: 2}, func(field int64) []tbc.Dropout {
		asked = append(asked, field)
		return map[int64][]tbc.Dropout{
			2: {{Line: 30, From: 10e-6, To: 20e-6}},
			5: {{Line: 300, From: 60e-6, To: 70e-6}},
		}[field]
	})
	assert.Equal(t, []int64{2, 3, 4, 5}, asked)
	field := func(number, phase int, more string) string {
		return fmt.Sprintf(`{"seqNo": %d, "isFirstField": %t, "fieldPhaseID": %d, "syncConf": 100,
			"medianBurstIRE": 20, "pad": false, "vitsMetrics": {}%s}`, number, number%2 == 1, phase, more)
	}
	// 10 µs is 143.2 samples after 0H, and the first sample 0.63.
	assert.JSONEq(t, `{"videoParameters": {"system": "NTSC", "sampleRate": 14318181.818181818,
		"fieldWidth": 910, "fieldHeight": 263, "numberOfSequentialFields": 4,
		"colourBurstStart": 75, "colourBurstEnd": 111, "activeVideoStart": 134, "activeVideoEnd": 894,
		"black16bIre": 18048, "white16bIre": 51200,
		"isSubcarrierLocked": true, "isMapped": false, "isWidescreen": false}, "fields": [`+
		strings.Join([]string{
			field(1, 1, `, "dropOuts": {"fieldLine": [30], "startx": [143], "endx": [286]}`),
			field(2, 2, ""),
			field(3, 3, ""),
			field(4, 4, `, "dropOuts": {"fieldLine": [37, 38], "startx": [859, 0], "endx": [910, 92]}`),
		}, ",")+"]}", string(contents(t, path+".json")))

	assert.Equal(t, `ok
1
NTSC|ld-decode|14318181.8|910|263|4|75|111|134|894|0|1|0|15360|18048|51200
0|1|1|20.0
1|0|2|20.0
2|1|3|20.0
3|0|4|20.0
1|0|30|143|286
1|3|37|859|910
1|3|38|0|92
`, string(testkit.Run(t, "sqlite3", path+".db", `PRAGMA integrity_check; PRAGMA user_version;
		SELECT system, decoder, round(video_sample_rate, 1), field_width, field_height, number_of_sequential_fields,
			colour_burst_start, colour_burst_end, active_video_start, active_video_end,
			is_mapped, is_subcarrier_locked, is_widescreen, blanking_16b_ire, black_16b_ire, white_16b_ire FROM capture;
		SELECT field_id, is_first_field, field_phase_id, median_burst_ire FROM field_record;
		SELECT capture_id, field_id, field_line, startx, endx FROM drop_outs`)))
}

func TestEitherSidecarGivesTheSignalBack(t *testing.T) {
	for name, separate := range map[string]bool{"pal": true, "pal-m": false} {
		path, codes := bars(t, name, encoder.Options{Frames: 2, SeparateYC: separate}, nil)
		if separate {
			assert.EqualValues(t, 32767, words(contents(t, strings.TrimSuffix(path, ".tbc")+"_chroma.tbc"))[30])
		}
		for _, sidecar := range []string{".json", ".db"} {
			r, got := readBack(t, path)
			assert.True(t, bytes.Equal(codes, got), name+sidecar)
			assert.Equal(t, lookup(t, name).DefaultRate, r.Rate)
			require.NoError(t, os.Remove(path+sidecar))
		}
		_, err := container.Open(container.Input{Path: path})
		assert.ErrorContains(t, err, "no sidecar")
	}
}

func withSidecar(t *testing.T, samples []byte, sidecar string) string {
	path := testkit.File(t, "a.tbc", samples)
	require.NoError(t, os.WriteFile(path+".json", []byte(sidecar), 0o600))
	return path
}

func TestACaptureLockedToItsLinesThatBeginsWithASecondField(t *testing.T) {
	lines := func(n int, code byte) []byte { return bytes.Repeat([]byte{code}, 2*1135*n) }
	for _, system := range []string{`"system": "PAL"`, `"isSourcePal": true`} {
		r, got := readBack(t, withSidecar(t, slices.Concat(lines(312, 1), lines(1, 9), lines(313, 2), lines(5, 3)),
			`{"pcmAudioParameters": {"bits": 16},
			"videoParameters": {`+system+`, "sampleRate": 17734475, "fieldWidth": 1135, "fieldHeight": 313},
			"fields": [{"isFirstField": false, "vbi": {"vbiData": [0, 0, 0]}}, {"isFirstField": true}]}`))
		assert.Equal(t, "17734375", r.Rate.String())
		assert.True(t, bytes.Equal(slices.Concat(lines(312, 1), lines(313, 2), lines(5, 3)), got))
	}
}

func TestBadSidecars(t *testing.T) {
	parameters := func(system string, width, height int) string {
		video := map[string]any{"system": system, "fieldWidth": width, "fieldHeight": height}
		text, err := json.Marshal(map[string]any{"videoParameters": video})
		require.NoError(t, err)
		return string(text)
	}
	for sidecar, says := range map[string]string{
		"": "EOF", "[]": "lacks a {", `{"fields": [{}`: "cannot be used", `{"fields": 3}`: "lacks a [",
		parameters("SECAM", 1135, 313): `system is "SECAM"`,
		parameters("PAL", 1e9, 313):    "are not PAL",
		parameters("NTSC", 910, 313):   "are not NTSC",
	} {
		_, err := container.Open(container.Input{Path: withSidecar(t, make([]byte, 10), sidecar)})
		assert.ErrorContains(t, err, says)
	}
	path := testkit.File(t, "a.tbc", nil)
	require.NoError(t, os.WriteFile(path+".db", []byte("no database"), 0o600))
	_, err := container.Open(container.Input{Path: path})
	assert.ErrorContains(t, err, "a.tbc.db cannot be used")
}
