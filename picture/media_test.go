package picture_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

const quickH264 = "-c:v libx264 -preset ultrafast -pix_fmt yuv420p"

func TestFFmpegKeepsACircleRound(t *testing.T) {
	small := pngFile(t, disc(480, 270, 1, 200))
	for name, filters := range map[string]string{
		"HD":            "scale=1920:1080,setsar=0",
		"4K":            "scale=3840:2160,setsar=0",
		"portrait":      "scale=1920:1080,transpose,setsar=0",
		"tall and thin": "scale=1280:720,transpose,setsar=0",
		"HDV":           "scale=1440:1080,setsar=4/3",
		"wide pixels":   "scale=1920:2160,setsar=2",
	} {
		for _, frames := range []int{1, 2} {
			path := made(t, "a.mp4", "-loop 1 -i %s -frames:v %d -vf %s %s", small, frames, filters, quickH264)
			p := field(t, open(t, pal, picture.Options{}, path), 0)
			assert.InDelta(t, 1, pal.roundness(p), 0.005, "%s, %d frames", name, frames)
		}
	}
}

// Each part lasts 20 fields.
func TestFFmpegFollowsAChangeOfShape(t *testing.T) {
	type part struct {
		width, height int
		aspect        float64
		more          string
	}
	for name, parts := range map[string][]part{
		"aspect":       {{720, 576, 4.0 / 3, ""}, {720, 576, 16.0 / 9, ""}, {720, 576, 4.0 / 3, ""}},
		"size":         {{352, 288, 4.0 / 3, ""}, {1920, 1080, 16.0 / 9, ""}, {480, 576, 4.0 / 3, ""}},
		"chroma":       {{544, 576, 16.0 / 9, ""}, {544, 576, 4.0 / 3, "-pix_fmt yuv422p"}},
		"stream's PID": {{544, 576, 16.0 / 9, ""}, {544, 576, 4.0 / 3, "-mpegts_start_pid 300"}},
	} {
		var paths []string
		for _, p := range parts {
			seen := float64(p.width) // BT.601 has 702 pixels in the analogue picture
			if p.width == 720 {
				seen = 702
			}
			img := disc(p.width, p.height, p.aspect*float64(p.height)/seen, float64(p.height)/2)
			paths = append(paths, made(t, "a.ts", "-loop 1 -i %s -frames:v 10 -aspect %g -pix_fmt yuv420p -q:v 2 %s",
				pngFile(t, img), p.aspect, p.more))
		}
		list := open(t, pal, picture.Options{}, joined(t, paths...))
		for i, p := range parts {
			assert.InDelta(t, 1, pal.roundness(field(t, list, int64(20*i+10))), 0.01, "%s, part %d", name, i)
			assert.InDelta(t, p.aspect, list.Aspect(), 0.01, "%s, part %d", name, i)
		}
	}
}

func TestFFmpegFollowsAChangeOfMatrix(t *testing.T) {
	source := pngFile(t, quarters(320, 240))
	part := func(matrix, tag string) string {
		return made(t, "a.ts", "-loop 1 -i %s -frames:v 10 -vf scale=out_color_matrix=%s -colorspace %s %s",
			source, matrix, tag, quickH264)
	}
	list := open(t, pal, picture.Options{}, joined(t, part("bt709", "bt709"), part("bt601", "smpte170m")))
	assertQuarters(t, field(t, list, 10), "rgbw", 0.015)
	assertQuarters(t, field(t, list, 30), "rgbw", 0.015)
}

// numbered is interlaced video in which each field has a level for its place in time.
func numbered(frames, first int, order byte) testkit.Video {
	later := map[byte]int{'t': 1, 'b': 0}[order]
	return testkit.Video{
		Width: 720, Height: 576, Frames: frames, Tags: fmt.Sprintf("F25:1 I%c C420mpeg2", order), Across: 2, Down: 2,
		Code: func(n, plane, _, y int) int {
			if plane > 0 {
				return 128
			}
			return 16 + 5*(first+2*n+(y+later+1)%2)
		},
	}
}

// numbers reads each field from one of the lines that it shows.
func (s screen) numbers(t *testing.T, source picture.Source) (seen []int) {
	for n := 0; ; n++ {
		p, err := source.Field(int64(n))
		if err != nil {
			require.EqualError(t, err, "EOF")
			return seen
		}
		y := s.rows/2&^1 + s.raster.Fields[n%len(s.raster.Fields)].TopRow
		seen = append(seen, int(math.Round(float64(code(p, y))/5)))
	}
}

func counting(from, to int) (numbers []int) {
	for n := from; n < to; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

func TestFFmpegFollowsAChangeOfFieldOrder(t *testing.T) {
	part := func(first int, order byte) string {
		return made(t, "a.ts", "-i %s -flags +ildct+ilme -q:v 1", videoFile(t, numbered(5, first, order)))
	}
	seen := pal.numbers(t, open(t, pal, picture.Options{}, joined(t, part(0, 't'), part(10, 'b'), part(20, 't'))))
	// The bottom field waits for the raster's second, and one is lost in catching up.
	assert.Equal(t, slices.Concat(counting(0, 11), counting(10, 20), counting(21, 30)), seen)
}

func TestMixedY4MFollowsEachFrame(t *testing.T) {
	top, bottom := numbered(2, 0, 't').Bytes(), numbered(2, 4, 'b').Bytes()
	stream := slices.Concat(
		bytes.ReplaceAll(bytes.Replace(top, []byte(" It"), []byte(" Im"), 1), []byte("FRAME"), []byte("FRAME Itii")),
		bytes.ReplaceAll(bottom[bytes.IndexByte(bottom, '\n')+1:], []byte("FRAME"), []byte("FRAME Ibii")))
	list := open(t, pal, picture.Options{}, testkit.File(t, "a.y4m", stream))
	assert.Equal(t, []int{0, 1, 2, 3, 4, 4, 5, 6}, pal.numbers(t, list))
}

func TestFFmpegFieldOrderCanBeOverruled(t *testing.T) {
	y4m := videoFile(t, numbered(3, 0, 'b'))
	untagged := made(t, "a.avi", "-i %s -vf setfield=prog -c:v ffvhuff", y4m)
	woven := []int{1, 0, 3, 2, 5, 4}
	for _, c := range []struct {
		path  string
		order picture.FieldOrder
		want  []int
	}{
		{untagged, picture.AutoOrder, woven}, {untagged, picture.BottomFirst, []int{0, 0, 1, 2, 3, 4}},
		{y4m, picture.TopFirst, woven}, {y4m, picture.Progressive, woven},
	} {
		assert.Equal(t, c.want, pal.numbers(t, open(t, pal, picture.Options{FieldOrder: c.order}, c.path)))
	}
	// On another raster, a progressive frame has both of its fields in every line.
	list := open(t, ntsc, picture.Options{FieldOrder: picture.Progressive}, y4m)
	assert.InDelta(t, 2.5, code(field(t, list, 0), 200), 1.5)
}

// film is progressive video in which each frame has a level for its number.
func film(t *testing.T, frames int, rate string) string {
	v := testkit.Video{Width: 64, Height: 48, Frames: frames, Tags: "F" + rate, Across: 2, Down: 2}
	v.Code = func(n, plane, _, _ int) int { return []int{16 + 5*n, 128, 128}[plane] }
	return videoFile(t, v)
}

// pulledDown sets the flags of MPEG-2 video as a film DVD has them (H.262, 6.2.2.1, 6.2.2.3
// and 6.2.3.1): 29.97 frames a second, interlaced, and every second frame three fields long.
func pulledDown(stream []byte) []byte {
	var groupStart, pictures, shown int
	for i := range len(stream) - 9 {
		if !bytes.HasPrefix(stream[i:], []byte{0, 0, 1}) {
			continue
		}
		switch body := stream[i+4:]; {
		case stream[i+3] == 0xb3:
			body[3] = body[3]&0xf0 | 4
		case stream[i+3] == 0xb8:
			groupStart = pictures
		case stream[i+3] == 0:
			shown, pictures = groupStart+int(body[0])<<2+int(body[1])>>6, pictures+1
		case stream[i+3] == 0xb5 && body[0]>>4 == 1:
			body[1] &^= 0x08
		case stream[i+3] == 0xb5 && body[0]>>4 == 8:
			body[3] = body[3]&^0x82 | [4]byte{0x82, 0, 0x02, 0x80}[shown%4]
		}
	}
	return stream
}

// runs returns how many fields each frame lasts, having checked that none is missing.
func runs(t *testing.T, numbers []int) (lengths []int) {
	for i, n := range numbers {
		if i == 0 || n != numbers[i-1] {
			require.Len(t, lengths, n, "%v", numbers)
			lengths = append(lengths, 0)
		}
		lengths[len(lengths)-1]++
	}
	return lengths
}

func TestFFmpegPullsFilmDownThreeTwo(t *testing.T) {
	source := film(t, 40, "24000:1001")
	threeTwo, twoThree := slices.Repeat([]int{3, 2}, 19), slices.Repeat([]int{2, 3}, 19)
	for _, bFrames := range []int{0, 2} {
		plain := made(t, "a.m2v", "-i %s -vf scale=720:480 -pix_fmt yuv420p -q:v 2 -bf %d", source, bFrames)
		flagged := testkit.File(t, "a.m2v", pulledDown(contents(t, plain)))
		for _, path := range []string{
			flagged, made(t, "a.vob", "-fflags +genpts -i %s -c copy", flagged),
			made(t, "a.ts", "-fflags +genpts -i %s -c copy", flagged),
			made(t, "a.mkv", "-fflags +genpts -i %s -c copy", flagged),
		} {
			lengths := runs(t, ntsc.numbers(t, open(t, ntsc, picture.Options{}, path)))
			assert.Equal(t, threeTwo, lengths[:38], "%s, %d B-frames", filepath.Ext(path), bFrames)
		}
	}
	// Matroska rounds to milliseconds, and every second frame is due in the very middle of a field.
	rounded := made(t, "a.mkv", "-i %s -c:v ffv1", source)
	assert.Equal(t, twoThree, runs(t, ntsc.numbers(t, open(t, ntsc, picture.Options{}, rounded)))[:38])
}

func TestFFmpegShowsSparseFramesWhenTheyAreDue(t *testing.T) {
	sparse := "-i " + film(t, 40, "25:1") + " -vf select='not(mod(n,13))+eq(n,14)' -vsync vfr -pix_fmt yuv420p -qp 1"
	want := slices.Concat(slices.Repeat([]int{0}, 26), []int{13, 13}, slices.Repeat([]int{14}, 24),
		slices.Repeat([]int{26}, 26), []int{39, 39})
	for _, name := range []string{"a.mp4", "a.mkv", "a.ts", "a.flv"} {
		path := made(t, name, "%s -c:v libx264", sparse)
		seen := pal.numbers(t, open(t, pal, picture.Options{}, path))
		assert.Equal(t, want, seen, name)
		assert.Equal(t, 14*5, code(field(t, open(t, pal, picture.Options{}, path), 51), 200), name)
	}
}

// ffmpeg's own output has the same ramps, wherever it says that they lie.
func TestFFmpegChromaSiting(t *testing.T) {
	for _, width := range []int{720, 2880} {
		for siting, offset := range map[string]float64{"left": 0, "center": 0.5} {
			// Cb is a step, half-way between two samples of chroma in the middle.
			tags := fmt.Sprintf("F25:1 A768:%d", width)
			v := testkit.Video{Width: width, Height: 576, Frames: 2, Tags: tags, Across: 2, Down: 2}
			v.Code = func(_, plane, x, _ int) int { return []int{128, 88 + 80*(4*x/width), 128}[plane] }
			path := made(t, "a.mkv", "-i %s -c:v ffv1 -colorspace bt470bg -chroma_sample_location %s",
				videoFile(t, v), siting)
			r := row(field(t, open(t, pal, picture.Options{}, path), 0), 288)
			var sum float64
			for _, u := range r.U[150:210] {
				sum += float64(u/r.U[209]+1) / 2
			}
			middle, pixel := pal.left+pal.width/2, pal.width/float64(width)
			if width == 720 {
				middle, pixel = 359.5, 1
			}
			assert.InDelta(t, middle+(offset-0.5)*pixel, 2*(209.5-sum)+r.ChromaShift, 0.04, "%s, %d", siting, width)
		}
	}
}

func TestFFmpegShowsBlackThroughTransparency(t *testing.T) {
	for _, coding := range []string{"format=argb -c:v qtrle", "format=rgba,format=yuva444p -c:v ffv1"} {
		path := made(t, "a.mov", "-f lavfi -i color=0xff8000@0.5:64x48:d=0.1,%s", coding)
		shown := pal.rgb(field(t, open(t, pal, picture.Options{}, path), 0), 0.5, 0.5)
		assert.InDeltaSlice(t, []float64{0.5, 0.25, 0}, shown, 0.015, coding)
	}
}

// hdr is a flat picture of a code in 10 bits.
func hdr(t *testing.T, transfer string, y, cb, cr int) string {
	v := testkit.Video{Width: 64, Height: 48, Frames: 2, Tags: "F25:1 C420p10", Across: 2, Down: 2, Deep: true}
	v.Code = func(_, plane, _, _ int) int { return []int{y, cb, cr}[plane] }
	return made(t, "a.mkv", "-i %s -c:v libx264 -qp 0 -colorspace bt2020nc -color_primaries bt2020 -color_trc %s",
		videoFile(t, v), transfer)
}

func TestFFmpegToneMapsHDR(t *testing.T) {
	// ITU-R BT.2408, Table 1: an 18 % card is 26 cd/m², and reference white 203. On a
	// screen with a gamma of 2.4, the card is then at (26/203)^(1/2.4).
	const card, white = 0.425, 0.89
	if filters := testkit.Run(t, "ffmpeg", "-filters"); !strings.Contains(string(filters), " zscale ") {
		opts, notices := noticed(picture.Options{})
		field(t, open(t, pal, opts, hdr(t, "smpte2084", 572, 512, 512)), 0)
		assert.Contains(t, notices(), "it is HDR and will look flat")
		assert.NotEmpty(t, os.Getenv("CVBSGEN_TEST_FFMPEG"), "only a second ffmpeg may lack zscale; install a full one")
		return
	}
	for transfer, levels := range map[string][3]float64{
		"smpte2084":    {0.38, 0.58, 0.75},
		"arib-std-b67": {0.38, 0.75, 1},
	} {
		shown := func(level float64) []float64 {
			path := hdr(t, transfer, int(math.Round(64+876*level)), 512, 512)
			return pal.rgb(field(t, open(t, pal, picture.Options{}, path), 0), 0.5, 0.5)
		}
		assert.InDeltaSlice(t, []float64{card, card, card}, shown(levels[0]), 0.015, transfer)
		assert.InDeltaSlice(t, []float64{white, white, white}, shown(levels[1]), 0.015, transfer)
		assert.InDeltaSlice(t, []float64{0.985, 0.985, 0.985}, shown(levels[2]), 0.017, "%s at 1000 cd/m²", transfer)
	}
	// BT.709's red at 58 % PQ, from ITU-R BT.2111, is R′G′B′ 531, 350, 256; so Y′CbCr 392, 438, 608.
	red := pal.rgb(field(t, open(t, pal, picture.Options{}, hdr(t, "smpte2084", 392, 438, 608)), 0), 0.5, 0.5)
	assert.InDelta(t, white, red[0], 0.02)
	assert.Less(t, max(red[1], red[2]), 0.08)
}

func TestFFmpegWithoutZscaleWarnsOfHDR(t *testing.T) {
	path := hdr(t, "smpte2084", 572, 512, 512)
	testkit.Need(t, "sh", "grep")
	installed, err := exec.LookPath("ffmpeg")
	require.NoError(t, err)
	lesser := filepath.Join(t.TempDir(), "ffmpeg")
	script := `#!/bin/sh
case "$*" in *"-h full") REAL "$@" | grep -v zscale ;; *zscale*) exit 1 ;; *) exec REAL "$@" ;; esac
`
	require.NoError(t, os.WriteFile(lesser, []byte(strings.ReplaceAll(script, "REAL", installed)), 0o700))
	t.Setenv("PATH", filepath.Dir(lesser)+string(os.PathListSeparator)+os.Getenv("PATH"))
	opts, notices := noticed(picture.Options{})
	assert.InDelta(t, 0.58*219, code(field(t, open(t, pal, opts, path), 0), 200), 1)
	assert.Contains(t, notices(), "it is HDR and will look flat")
}
