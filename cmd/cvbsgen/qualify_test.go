package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/bench/qualify"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

const cleanTests = "bars,resolution,cross-colour,motion,card"

// judged is a run of qualify.
type judged struct {
	result
	qualify.Report
}

// judge runs qualify. In its decoder, cvbsgen is this program.
func judge(t *testing.T, decoder, flags string) (j judged) {
	t.Helper()
	t.Setenv(asProgram, "1")
	args := append([]string{"qualify", "--json", "report.json"}, strings.Fields(flags)...)
	if decoder != "" {
		args = append(args, "--decoder", strings.ReplaceAll(decoder, "cvbsgen", strconv.Quote(self(t))))
	}
	var out, errors bytes.Buffer
	j.result = result{run(args, &console{out: &out, err: &errors}), out.Bytes(), errors.String()}
	require.NoError(t, json.Unmarshal(read(t, "report.json"), &j.Report), j.errors)
	require.NoError(t, os.Remove("report.json"))
	return j
}

func (j judged) of(name string) qualify.Result {
	return j.Cases[slices.IndexFunc(j.Cases, func(c qualify.Result) bool { return c.Name == name })]
}

// trueVideo is the true pictures of a scene, as 8-bit 4:2:2 planes.
type trueVideo struct {
	header string
	frames [][3][]byte
}

func readTrueVideo(t *testing.T, scene string) (v trueVideo) {
	header, data, _ := bytes.Cut(read(t, "suite/true/"+scene+".y4m"), []byte("\n"))
	var width, height int
	_, err := fmt.Sscanf(string(header), "YUV4MPEG2 W%d H%d", &width, &height)
	require.NoError(t, err)
	for frame := range slices.Chunk(data, len("FRAME\n")+2*width*height) {
		planes, n := frame[len("FRAME\n"):], width*height
		v.frames = append(v.frames, [3][]byte{planes[:n], planes[n : n*3/2], planes[n*3/2:]})
	}
	v.header = string(header)
	return v
}

// submit hands in the true pictures of a case, after a change to them.
func submit(t *testing.T, scene string, spoil func(*trueVideo)) {
	v := readTrueVideo(t, scene)
	spoil(&v)
	data := []byte(v.header + "\n")
	for _, f := range v.frames {
		data = append(data, slices.Concat([]byte("FRAME\n"), f[0], f[1], f[2])...)
	}
	write(t, "suite/decoded/"+scene+".y4m", data)
}

func eachFrame(change func(f *[3][]byte)) func(*trueVideo) {
	return func(v *trueVideo) {
		for i := range v.frames {
			change(&v.frames[i])
		}
	}
}

// recolour changes U + jV, which BT.601 scales to Cb and Cr.
func recolour(change func(row int, uv complex128) complex128) func(*trueVideo) {
	const cb, cr = 1 / (1.772 * 0.492111), 1 / (1.402 * 0.877283)
	return eachFrame(func(f *[3][]byte) {
		for i := range f[1] {
			uv := change(i/360, complex((float64(f[1][i])-128)/cb, (float64(f[2][i])-128)/cr))
			f[1][i], f[2][i] = byte(128.5+cb*real(uv)), byte(128.5+cr*imag(uv))
		}
	})
}

func turn(degrees float64) complex128 { return cmplx.Rect(1, degrees*math.Pi/180) }

var swapFields = eachFrame(func(f *[3][]byte) {
	for i, plane := range f {
		width := 720 >> min(i, 1)
		for pair := range slices.Chunk(plane, 2*width) {
			copy(pair, slices.Concat(pair[width:], pair[:width]))
		}
	}
})

func TestTheTruePictureScoresPerfectly(t *testing.T) {
	for _, std := range []string{"pal", "ntsc", "ntsc-240p"} {
		inTempDir(t)
		must(t, "qualify --export suite -n 4 -t u8 --only "+cleanTests+" -s "+std)
		require.NoError(t, os.Remove("suite/decoded"))
		require.NoError(t, os.Rename("suite/true", "suite/decoded"))
		j := judge(t, "", "--score suite")
		assert.Zero(t, j.code, j.errors)
		require.Len(t, j.Cases, 5)
		for _, c := range j.Cases {
			s := c.Score
			got := []float64{s.LumaPSNR, s.ChromaPSNR, s.SSIM}
			assert.Equal(t, []float64{qualify.Perfect, qualify.Perfect, 1}, got, "%s %s", std, c.Name)
		}
		assert.Zero(t, *j.of("bars").Score.HueError+*j.of("bars").Score.SaturationError)
	}
}

func TestEachFaultIsCaughtAndNamed(t *testing.T) {
	inTempDir(t)
	must(t, "qualify --export suite -n 6 -t u8 --only bars,motion")
	for _, c := range []struct {
		scene, fault string
		spoil        func(*trueVideo)
	}{
		{"bars", `the fields are swapped`, swapFields},
		{"motion", `the fields are swapped`, swapFields},
		{"motion", `the field order is reversed`, func(v *trueVideo) {
			v.header = strings.Replace(v.header, " It", " Ib", 1)
		}},
		{"motion", `fields are repeated: they come as \[6 7 6 7\]`, func(v *trueVideo) { v.frames[4] = v.frames[3] }},
		{"motion", `fields are dropped`, func(v *trueVideo) { v.frames[4] = v.frames[5] }},
		{"motion", `fields are out of order`, func(v *trueVideo) { slices.Reverse(v.frames) }},
		{"motion", `it gave 3 of 6 pictures`, func(v *trueVideo) { v.frames = v.frames[:3] }},
		{"bars", `U and V are swapped$`, eachFrame(func(f *[3][]byte) { f[1], f[2] = f[2], f[1] })},
		{"bars", `V is inverted`, recolour(func(_ int, uv complex128) complex128 { return cmplx.Conj(uv) })},
		{"bars", `hue is turned by \+(10\.[012]|9\.[89])°`, recolour(func(_ int, uv complex128) complex128 {
			return uv * turn(10)
		})},
		{"bars", `±(20\.[012]|19\.[89])° \(Hanover bars\)`, recolour(func(row int, uv complex128) complex128 {
			return uv * turn(float64(row&2*20-20))
		})},
		{"bars", `saturation is 80 %`, recolour(func(_ int, uv complex128) complex128 { return 0.8 * uv })},
		{"bars", `there is no colour`, recolour(func(int, complex128) complex128 { return 0 })},
		{"bars", `black is at 6 % and white at 92 %`, func(v *trueVideo) {
			v.header = strings.Replace(v.header, "LIMITED", "FULL", 1)
		}},
		{"bars", `nothing like the true one`, eachFrame(func(f *[3][]byte) { copy(f[0], packets(len(f[0])/42)) })},
	} {
		submit(t, c.scene, c.spoil)
		j := judge(t, "", "--score suite --only "+c.scene)
		assert.Equal(t, exitFailure, j.code, c.fault)
		assert.Regexp(t, c.fault, append(j.Cases[0].Faults, "")[0])
		assert.Regexp(t, "(?m)FAIL: .*"+c.fault, string(j.out))
	}
}

func TestPicturesAreAlignedInPositionScaleAndTime(t *testing.T) {
	testkit.Need(t, "ffmpeg")
	inTempDir(t)
	must(t, "qualify --export suite -n 6 -t u8 --only card,motion")
	scoreAfter := func(filter string) []qualify.Result {
		for _, scene := range []string{"card", "motion"} {
			testkit.FFmpeg(t, "-i", "suite/true/"+scene+".y4m", "-vf", filter,
				"-strict", "-1", "-fps_mode", "passthrough", "suite/decoded/"+scene+".y4m")
		}
		j := judge(t, "", "--score suite")
		require.Zero(t, j.code, "%s: %s", filter, j.out)
		return j.Cases
	}
	for _, c := range []struct {
		filter, undo string
		want         [4]float64 // a scaler keeps the outer edges of the pixels in place
	}{
		{"crop=700:560:12:6", "", [4]float64{-12, -6, 1, 1}},
		{"pad=864:626:132:44,format=yuv444p10", "", [4]float64{132, 44, 1, 1}},
		{"separatefields", "", [4]float64{0, 0, 1, 1}},
		{"separatefields,trim=start_frame=1,weave=bottom,setfield=bff", "", [4]float64{0, 0, 1, 1}},
		{
			"scale=928:576:flags=lanczos", ",scale=720:576:flags=lanczos",
			[4]float64{(928.0/720 - 1) / 2, 0, 928.0 / 720, 1},
		},
		{
			"crop=704:576,scale=1024:768:flags=lanczos", ",scale=704:576:flags=lanczos",
			[4]float64{-7.5*1024/704 - 0.5, 1.0 / 6, 1024.0 / 704, 4.0 / 3},
		},
	} {
		// Scaling loses a little, and we should lose no more in undoing it than ffmpeg does.
		least := []float64{qualify.Perfect, qualify.Perfect}
		if c.undo != "" {
			undone := scoreAfter(c.filter + c.undo)
			least = []float64{undone[0].Score.LumaPSNR, undone[1].Score.LumaPSNR}
		}
		for i, r := range scoreAfter(c.filter) {
			assert.InDeltaSlice(t, c.want[:2], []float64{r.Score.Left, r.Score.Top}, 0.1, c.filter)
			assert.InDeltaSlice(t, c.want[2:], []float64{r.Score.ScaleX, r.Score.ScaleY}, 0.0003, c.filter)
			assert.GreaterOrEqual(t, r.Score.LumaPSNR, least[i], "%s: %s", c.filter, r.Name)
		}
	}
}

// The luma of a Y/C signal is what a perfect decoder makes of the composite one, on the grid of the file.
func TestTheSignalsOwnLumaScoresOver45dB(t *testing.T) {
	const pal4fsc = 4 * 4433618.75
	for _, c := range []struct {
		standard, note string
		width, lines   int
		black, white   float64
		slant, shift   float64
	}{
		{"pal", "The fields are 2.0 pixels apart", 1135, 313, 0x4000, 0xD300, 288 * (pal4fsc/15625 - 1135), 2},
		{"ntsc", "", 910, 263, 0x4680, 0xC800, 0, 0},
	} {
		inTempDir(t)
		must(t, "qualify --export suite -n 4 --container tbc --yc --only "+cleanTests+" -s "+c.standard)
		for _, name := range strings.Split(cleanTests, ",") {
			video := fmt.Appendf(nil, "YUV4MPEG2 W%d H%d F25:1 It Cmono16\n", c.width, 2*c.lines)
			for frame := range slices.Chunk(read(t, "suite/signals/"+name+".tbc"), 4*c.width*c.lines) {
				video = append(video, "FRAME\n"...)
				for i := range 2 * c.lines * c.width {
					row := i / c.width
					code := binary.LittleEndian.Uint16(frame[2*((row/2+row%2*c.lines)*c.width+i%c.width):])
					level := (float64(code) - c.black) / (c.white - c.black)
					video = binary.LittleEndian.AppendUint16(video, uint16(256*max(16+219*level, 0)+0.5))
				}
			}
			write(t, "suite/decoded/"+name+".y4m", video)
		}
		j := judge(t, "", "--score suite")
		for _, r := range j.Cases {
			t.Logf("%s %s: %.1f dB", c.standard, r.Name, r.Score.LumaPSNR)
			assert.Greater(t, r.Score.LumaPSNR, 45.0, "%s %s", c.standard, r.Name)
			assert.InDeltaSlice(t, []float64{c.slant, c.shift}, []float64{r.Score.Slant, r.Score.FieldShiftX}, 0.02)
			assert.Subset(t, []string{"there is no colour"}, r.Faults)
		}
		assert.Contains(t, string(j.out), c.note)
		assert.Equal(t, c.slant > 0, strings.Contains(string(j.out), "The pictures slant by 1.8 pixels"))
	}
}

func TestTheEndsOfASignalAreNotHeldAgainstADecoder(t *testing.T) {
	inTempDir(t)
	must(t, "qualify --export suite -s ntsc-240p -t u8 --only motion,card,cut")
	spoil := func(frames ...int) func(*trueVideo) {
		return func(v *trueVideo) {
			for _, n := range frames {
				clear(v.frames[n][1])
			}
		}
	}
	for name, c := range map[string]struct {
		change          func(*trueVideo)
		perfect, middle bool
	}{
		"slow to lock":        {spoil(0, 1, 2, 3, 4), true, false},
		"looks ahead":         {spoil(0, 1, 2, 7, 8, 9), true, true},
		"leaves out the ends": {func(v *trueVideo) { v.frames = v.frames[2:8] }, true, false},
		"wrong in the middle": {spoil(6), false, false},
		"wrong every fourth":  {spoil(0, 4, 8), false, false},
	} {
		submit(t, "motion", c.change)
		submit(t, "card", c.change)
		write(t, "suite/decoded/cut-1.y4m", read(t, "suite/decoded/card.y4m"))
		j := judge(t, "", "--score suite")
		require.Len(t, j.Cases, 3)
		assert.Equal(t, c.perfect, j.Pass, name)
		for _, r := range j.Cases {
			assert.Equal(t, c.perfect, r.Score.ChromaPSNR == qualify.Perfect, "%s: %s", name, r.Name)
			assert.Equal(t, c.middle, r.Score.Middle, "%s: %s", name, r.Name)
		}
		assert.Equal(t, c.middle, strings.Contains(string(j.out), "the middle ones are scored in motion, card."), name)
	}
	submit(t, "motion", func(v *trueVideo) { v.frames = v.frames[:5] })
	assert.Equal(t, []string{"it gave 5 of 10 pictures"}, judge(t, "", "--score suite --only motion").Cases[0].Faults)
}

// Debian does not package the program, so this test may always skip.
func TestTransform3DGetsWhatItDeserves(t *testing.T) {
	if !installed("ld-chroma-decoder") {
		t.Skip("ld-chroma-decoder is not on PATH")
	}
	inTempDir(t)
	j := judge(t, "ld-chroma-decoder -f transform3d -p y4m {in} {out}",
		"--container tbc --only resolution,cross-colour --timeout 2m")
	assert.Greater(t, j.of("resolution").Score.LumaPSNR, 47.5)
	assert.Greater(t, j.of("cross-colour").Score.LumaPSNR, 47.5)
	assert.InDelta(t, 1.84, j.of("cross-colour").Score.Slant, 0.011)
}

func TestReportsOfEachVersionServeAsBaselines(t *testing.T) {
	for version, old := range map[string]bool{"v1": true, "qualify-v2": false} {
		t.Run(version, func(t *testing.T) {
			unpack(t, version)
			require.NoError(t, os.Rename("report.json", "good.json"))
			j := judge(t, "cvbsgen decode {in} -o {out}", "-s ntsc -n 4 --only bars --baseline good.json")
			assert.Zero(t, j.code, j.errors)
			assert.Equal(t, old, strings.Contains(j.errors, "Make it again with --json"), j.errors)
			j = judge(t, "cvbsgen decode -m notch {in} -o {out}", "-s ntsc -n 4 --only bars --baseline good.json")
			assert.Equal(t, 1, j.code)
			assert.Contains(t, j.errors, "fallen against good.json in bars")
		})
	}
}

func TestPSNRAndSSIMAreThoseOfFFmpeg(t *testing.T) {
	testkit.Need(t, "ffmpeg")
	inTempDir(t)
	must(t, "qualify --export suite -n 4 -t u8 --only card")
	testkit.FFmpeg(t, "-i", "suite/true/card.y4m", "-vf", "noise=alls=12", "-frames:v", "1", "suite/decoded/card.y4m")
	theirs := func(filter, key string) float64 {
		const scored = "crop=588:480:68:48"
		text := testkit.FFmpeg(t, "-i", "suite/decoded/card.y4m", "-i", "suite/true/card.y4m", "-frames:v", "1",
			"-lavfi", "[0]"+scored+"[a];[1]"+scored+"[b];[a][b]"+filter+"=stats_file=-", "-f", "null", "-")
		value, err := strconv.ParseFloat(matches(key+`:(\S+)`, string(text))[0], 64)
		require.NoError(t, err)
		return value
	}
	ours := judge(t, "", "--score suite").Cases[0].Score
	assert.InDelta(t, theirs("psnr", "psnr_y"), ours.LumaPSNR, 0.05)
	assert.InDelta(t, (theirs("psnr", "psnr_u")+theirs("psnr", "psnr_v"))/2, ours.ChromaPSNR, 0.05)
	assert.InDelta(t, theirs("ssim", "Y"), ours.SSIM, 0.003)
}

func TestBandwidthIsWhereTheSweepIsHalved(t *testing.T) {
	inTempDir(t)
	must(t, "qualify --export suite -n 4 -t u8 --only resolution")
	// The kernel ¼ ½ ¼ halves a quarter of the pixel rate.
	submit(t, "resolution", eachFrame(func(f *[3][]byte) {
		for i, y := 1, slices.Clone(f[0]); i < len(y)-1; i++ {
			f[0][i] = byte((int(y[i-1]) + 2*int(y[i]) + int(y[i+1]) + 2) / 4)
		}
	}))
	assert.InDelta(t, 13.5e6/4, *judge(t, "", "--score suite").Cases[0].Score.Bandwidth, 0.05e6)
}

func TestSimplePALLosesToTheDelayLineAndFallsAgainstItsBaseline(t *testing.T) {
	inTempDir(t)
	const flags = "-n 4 --only diff-phase"
	delayLine := judge(t, "cvbsgen decode {in} -o {out}", flags)
	baseline, err := json.Marshal(delayLine.Report)
	require.NoError(t, err)
	write(t, "baseline.json", baseline)
	assert.Zero(t, judge(t, "cvbsgen decode - -o -", flags+" --baseline baseline.json").code)

	simple := judge(t, "cvbsgen decode -m simple {in} -o {out}", flags+" --baseline baseline.json --junit j.xml")
	assert.Equal(t, exitFailure, simple.code)
	assert.Contains(t, simple.errors, "has fallen against baseline.json in ")
	assert.Equal(t, []string{"", "40deg"}, []string{delayLine.Impairments[0].FailsAt, simple.Impairments[0].FailsAt})
	assert.Contains(t, simple.Impairments[0].Faults[0], "Hanover bars")
	assert.Regexp(t, `diff-phase=20deg +hue error was 0.\d°, and is 8.\d°`, string(simple.out))
	assert.Regexp(t, `name="diff-phase=40deg".*\s+<failure message="it now fails`, string(read(t, "j.xml")))

	line := "qualify -s ntsc --baseline baseline.json --decoder " + self(t)
	checkRefusals(t, []refusal{{line, 1, "make them the same"}})
}

func TestABaselineHidesNeitherLostPicturesNorANewFailure(t *testing.T) {
	inTempDir(t)
	must(t, "qualify --export suite -n 6 -t u8 --only bars,motion")
	submit(t, "bars", func(*trueVideo) {})
	must(t, "qualify --score suite --only bars --json good.json")
	submit(t, "bars", func(v *trueVideo) { v.frames = v.frames[:2] })
	submit(t, "motion", swapFields)
	j := judge(t, "", "--score suite --baseline good.json")
	assert.Equal(t, exitFailure, j.code)
	assert.Equal(t, []string{"it gave 2 of 6 pictures"}, j.of("bars").Falls)
	assert.Contains(t, strings.Join(j.of("motion").Falls, ""), "it is new, and fails: the fields are swapped")
}

func TestAScriptThatCannotStartIsExplained(t *testing.T) {
	testkit.Need(t, "sh")
	inTempDir(t)
	for _, script := range []string{"true\n", "#!/bin/sh\r\ntrue\r\n"} {
		write(t, "decoder", []byte(script))
		checkRefusals(t, []refusal{{"qualify --decoder ./decoder", 2, "chmod +x"}})
		require.NoError(t, os.Chmod("decoder", 0o700))
		verdict := judge(t, "./decoder", "-n 4 --only bars").Cases[0].Verdict()
		assert.Contains(t, verdict, "#!/bin/sh, and Unix line ends")
		require.NoError(t, os.Remove("decoder"))
	}
}

func TestABrokenDecoderFailsThatCaseAndNoOther(t *testing.T) {
	testkit.Need(t, "sh")
	inTempDir(t)
	write(t, "decoder.sh", []byte(`case $1 in
noise-1) printf '<script>alert(1)</script> \033[31m\001\377 ]]>' >&2; kill -SEGV $$ ;;
noise-2) sleep 100 & echo $! >child; wait ;;
noise-3) echo nonsense >"$3" ;;
bars) printf 'YUV4MPEG2 W720 H576 F25:1\nFRAME\nshort' >"$3" ;;
motion) yes | head -c 10000000 ;;
*) exec "$4" decode "$2" -o "$3" ;;
esac`))
	j := judge(t, "sh decoder.sh {case} {in} {out} cvbsgen",
		"-n 4 --only bars,motion,noise --timeout 3s --html r.html --junit r.xml")
	for name, verdict := range map[string]string{
		"noise-1": "segmentation fault", "noise-2": "did not end within 3s", "noise-3": "neither Y4M nor PNG",
		"bars": "truncated", "motion": "wrote no picture", "card": "pass", "noise-4": "pass",
	} {
		assert.Contains(t, j.of(name).Verdict(), verdict, name)
	}
	assert.Equal(t, "cvbsgen: the decoder fails bars, motion.\n", j.errors)
	assert.Less(t, len(j.of("motion").Messages), 5000)
	state, _ := os.ReadFile("/proc/" + strings.TrimSpace(string(read(t, "child"))) + "/stat")
	assert.NotContains(t, string(state), "(sleep) S")

	page := string(read(t, "r.html"))
	assert.Contains(t, page, "&lt;script&gt;alert(1)&lt;/script&gt;")
	assert.NotRegexp(t, `<script|(src|href)="[^d#]|\x1b`, page)
	assert.Contains(t, page, `<img src="data:image/png;base64,`)
	var err error
	for d := xml.NewDecoder(bytes.NewReader(read(t, "r.xml"))); err == nil; {
		_, err = d.Token()
	}
	assert.ErrorIs(t, err, io.EOF)
	assert.Contains(t, string(read(t, "r.xml")), `tests="8" failures="2"`)
}

func TestADecoderGetsTheSignalThatItAsksFor(t *testing.T) {
	inTempDir(t)
	for decoder, flags := range map[string]string{
		"cvbsgen decode -r {rate} -t u8 -s {standard} {in} -o {out}": "-s secam --container raw " +
			"-t u8 -r 16M --out-name %02d.png",
		"cvbsgen decode {in} -o {out}": "-s ntsc --container tbc --yc --out-name one.png",
		"cvbsgen decode {in} -o -":     "-s 819",
	} {
		j := judge(t, decoder, "-n 4 --only bars,resolution "+flags)
		assert.Zero(t, j.code, "%s", j.out)
	}
}

func TestEveryImpairmentHasDoses(t *testing.T) {
	assert.Subset(t, qualify.Tests(), chain.ImpairmentNames())
	assert.Len(t, qualify.Tests(), 6+len(impair.Kinds)+len(impair.Presets))
}

func TestQualifyRefuses(t *testing.T) {
	inTempDir(t)
	write(t, "other.json", []byte(`{"version": 99}`))
	self := self(t)
	checkRefusals(t, []refusal{
		{"qualify", 2, "--decoder 'cvbsgen"},
		{"qualify --decoder mydecoder {in}", 2, "in quotes"},
		{"qualify --decoder ./gone", 2, "cannot be run"},
		{"qualify --decoder 'a", 2, "close it"},
		{"qualify --decoder {input}", 2, "choose from {in}"},
		{"qualify --decoder |", 2, "without a shell"},
		{"qualify --decoder " + self + " --out-name ../x.png", 2, "without a folder"},
		{"qualify --decoder " + self + " --only nose", 2, "Did you mean noise?"},
		{"qualify --decoder " + self + " -s secam --only diff-phase", 2, "which secam lacks"},
		{"qualify --decoder " + self + " -s nbtv", 2, "too few lines"},
		{"qualify --decoder " + self + " --baseline other.json", 1, "use a later one"},
		{"qualify --decoder " + self + " --html no/such.html", 1, "make its folder"},
		{"qualify --decoder " + self + " --json - --junit -", 2, "two reports"},
		{"qualify --export .", 1, "not empty"},
		{"qualify --score . -s ntsc", 2, "conflict"},
		{"qualify --score .", 1, "suite.json cannot be read"},
	})
}
