package qualify

import (
	"encoding/binary"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/bench/decoded"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/testkit/shot"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

var (
	photographs = flag.String("photographs", "", "image files to compare the decoders on, with commas between")
	cropsFolder = flag.String("crops", "", "folder for a part of the first photograph from each decoder")
	quickPeer   = flag.Bool("quick-peer", false, "try ld-chroma-decoder with --luma-nr 0 alone")
)

const peerDecoder, peerEncoder = "ld-chroma-decoder", "ld-chroma-encoder"

// contest is our decoders against theirs for one standard.
type contest struct {
	standard string
	comb     decoder.Method
	// theirs holds the sets of options to try for each of their methods.
	theirs [][]string
	width  int // of ld-chroma-encoder's input
}

func withOptions(method string, options ...string) (sets []string) {
	for _, o := range append([]string{""}, options...) {
		sets = append(sets, "-f "+method+" --luma-nr 0 "+o)
	}
	return sets
}

// The options are the same as in scripts/compare-decoders.
var contests = []contest{
	{"pal", decoder.Adaptive, [][]string{withOptions("transform3d", "--simple-pal",
		"--transform-threshold 0.2", "--transform-threshold 0.2 --simple-pal",
		"--transform-threshold 0.6", "--transform-threshold 0.6 --simple-pal",
		"--transform-threshold 0.8", "--transform-threshold 0.8 --simple-pal")}, 928},
	{"ntsc", decoder.Comb, [][]string{
		withOptions("ntsc3d", "--ntsc-phase-comp"), withOptions("ntsc3dnoadapt", "--ntsc-phase-comp"),
	}, 758},
}

var motions = []struct {
	name        string
	pan, travel [2]float64
}{
	{name: "still"},
	{name: "pan", pan: [2]float64{0.7, 0.3}},
	{name: "fast pan", pan: [2]float64{5, 1.3}},
	{name: "object", travel: [2]float64{3, 1}},
}

// transform3d looks two frames behind and four ahead.
const contestFrames, firstScored, framesScored = 8, 2, 2

// scripts/compare-decoders runs this. Debian has neither the programs nor photographs that the weights have not seen.
func TestBesideLDChromaDecoder(t *testing.T) {
	if *photographs == "" {
		t.Skip("ld-chroma-decoder is compared only on -photographs")
	}
	for _, c := range contests {
		for _, encoder := range []string{"cvbsgen", peerEncoder} {
			t.Run(c.standard+"/"+encoder, func(t *testing.T) { c.run(t, encoder) })
		}
	}
}

// result is the PSNR of luma and of chroma.
type result [2]float64

func (c contest) run(t *testing.T, encoder string) {
	std, err := standard.Lookup(c.standard)
	require.NoError(t, err)
	var stills []*picture.Frame
	for path := range strings.SplitSeq(*photographs, ",") {
		stills = append(stills, photograph(t, path, std))
	}
	names := []string{"cvbsgen `3d`", "cvbsgen `" + string(c.comb) + "`"}
	for _, sets := range c.theirs {
		names = append(names, "`"+strings.Fields(sets[0])[1]+"`")
	}
	rows := make([]string, len(names))
	for _, m := range motions {
		means := make([]result, len(names))
		for i, still := range stills {
			s := shot.Shot{Background: still, Pan: m.pan, Travel: m.travel}
			if m.travel != [2]float64{} {
				s.Object = stills[(i+1)%len(stills)]
			}
			match := newMatch(t, std, s)
			for k, r := range c.play(match, encoder) {
				means[k] = result{means[k][0] + r[0]/float64(len(stills)), means[k][1] + r[1]/float64(len(stills))}
			}
			if i == 0 && *cropsFolder != "" {
				match.writeCrops(filepath.Join(*cropsFolder, c.standard+" "+encoder+" "+m.name+".png"))
			}
			require.NoError(t, os.RemoveAll(match.dir))
		}
		for k, mean := range means {
			rows[k] += fmt.Sprintf(" %.1f, %.1f |", mean[0], mean[1])
			if k > 0 && names[k] != "`ntsc3dnoadapt`" { // a plain frame comb is perfect on a still
				assert.GreaterOrEqual(t, means[0][0], mean[0]+1, "luma against %s: %s", names[k], m.name)
				assert.GreaterOrEqual(t, means[0][1], mean[1], "chroma against %s: %s", names[k], m.name)
			}
		}
	}
	fmt.Printf("\n| %s from %s |", strings.ToUpper(c.standard), encoder)
	fmt.Println(" still | pan | fast pan | object |\n|---|---|---|---|---|")
	for k, row := range rows {
		fmt.Printf("| %s |%s\n", names[k], row)
	}
}

// play returns the result of each decoder. Theirs have the best luma and the best chroma of any of their options.
func (c contest) play(m *match, encoder string) []result {
	if encoder == peerEncoder {
		m.encodeByPeer(c.width)
	} else {
		m.encode()
	}
	results := []result{m.decode(decoder.ThreeD), m.decode(c.comb)}
	for _, sets := range c.theirs {
		var best result
		var shown *frame
		for _, options := range sets {
			r, crop := m.decodeByPeer(options)
			if r[0] > best[0] {
				shown = crop
			}
			if best = (result{max(best[0], r[0]), max(best[1], r[1])}); *quickPeer {
				break
			}
		}
		results, m.shown = append(results, best), append(m.shown, shown)
	}
	return results
}

func photograph(t *testing.T, path string, std standard.Standard) *picture.Frame {
	list, err := picture.Open(t.Context(), std.Raster, picture.Options{Fit: picture.Cover}, path)
	require.NoError(t, err)
	defer func() { assert.NoError(t, list.Close()) }()
	shown, err := list.Field(0)
	require.NoError(t, err)
	f := picture.NewFrame(std.Raster.Grid)
	for y := range f.Height {
		row := f.Slice(y)
		shown.Row(&row, y)
	}
	return f
}

// match is one shot, within the surround of a scene, and its TBC file.
type match struct {
	*testing.T
	*renderer
	frames      []*picture.Frame
	dir, signal string
	shown       []*frame // the true picture, and then each decoder's
}

func newMatch(t *testing.T, std standard.Standard, s shot.Shot) *match {
	m := &match{T: t, dir: t.TempDir()}
	m.signal = filepath.Join(m.dir, "signal.tbc")
	m.renderer = &renderer{scene: scene{bands: []band{{bottom: 1}}}, std: std, patterns: []picture.Source{s}}
	for n := range int64(contestFrames) {
		f, err := m.render(m.fieldsOf(n)...)
		require.NoError(t, err)
		m.frames = append(m.frames, f)
	}
	m.shown = []*frame{frameOf(m.frames[firstScored+framesScored-1], std.Raster.Grid)}
	return m
}

func (m *match) Field(n int64) (picture.Picture, error) { return m.frames[n/2], nil }

func (m *match) encode() {
	signal, err := cvbsgen.Generate(m, cvbsgen.Config{Standard: m.std, Frames: contestFrames})
	require.NoError(m, err)
	require.NoError(m, signal.WriteFile(m.Context(), m.signal, cvbsgen.Format{}))
	require.NoError(m, signal.Close())
}

// encodeByPeer gives it the middle of the pictures, at four times the subcarrier.
func (m *match) encodeByPeer(width int) {
	grid := m.std.Raster.Grid
	step := float64(grid.Clock.Hertz() / m.std.Fsc.Hertz() / 4)
	start := (float64(grid.Width) - float64(width)*step) / 2
	filter, row := dsp.NewInterpolator(24, 1), make([]float32, width)
	var input []byte
	for _, f := range m.frames {
		for i, samples := range [][]float32{f.Y, f.U, f.V} {
			across := len(samples) / f.Height
			share := float64(across) / float64(f.Width)
			places := dsp.Timebase{Start: start * share, Step: step * share}
			for y := range f.Height {
				filter.Resample(row, samples[y*across:][:across], places)
				for _, v := range row {
					code := min(max(256*(zeroCode[i]+codesPerUnit[i]*float64(v))+0.5, 0), 0xffff)
					input = binary.LittleEndian.AppendUint16(input, uint16(code))
				}
			}
		}
	}
	path := filepath.Join(m.dir, "input.yuv")
	require.NoError(m, os.WriteFile(path, input, 0o600))
	testkit.Run(m, peerEncoder, "-q", "-p", "yuv", "-f", strings.ToUpper(m.std.Name), path, m.signal)
}

func (m *match) decode(method decoder.Method) result {
	signal, err := cvbsgen.Open(m.signal, cvbsgen.OpenOptions{})
	require.NoError(m, err)
	defer func() { assert.NoError(m, signal.Close()) }()
	path := filepath.Join(m.dir, "ours.y4m")
	_, err = decoded.Write(m.Context(), signal, decoded.Job{
		Files: decoded.Files{Pictures: path, Depth: 16}, Frames: firstScored + framesScored,
		Decoder: decoder.Options{Method: method}, Warn: func(err error) { m.Log(err) }, OnFrame: func(_, _ int64) {},
	})
	require.NoError(m, err)
	r, shown := m.judge(path, firstScored)
	m.shown = append(m.shown, shown)
	return r
}

func (m *match) decodeByPeer(options string) (result, *frame) {
	path := filepath.Join(m.dir, "theirs.y4m")
	args := strings.Fields(fmt.Sprintf("-q -p y4m -s %d -l %d %s", firstScored+1, framesScored, options))
	testkit.Run(m, peerDecoder, append(args, m.signal, path)...)
	return m.judge(path, 0)
}

// judge scores the pictures of a file from a first, as qualify would, and returns the last.
func (m *match) judge(path string, first int) (result, *frame) {
	pictures, err := openSequence(path)
	require.NoError(m, err)
	defer func() { assert.NoError(m, pictures.close()) }()
	s := &scoring{renderer: m.renderer}
	for n := range framesScored {
		got, err := pictures.read(first + n)
		require.NoError(m, err)
		if m.truth = frameOf(m.frames[firstScored+n], m.std.Raster.Grid); n == 0 {
			require.NoError(m, s.locate(got))
		}
		require.NoError(m, s.add(got))
	}
	return result{s.fidelity.psnr(0), s.fidelity.psnr(1)}, s.got
}

// writeCrops sets the same part of each picture side by side, at twice the size.
func (m *match) writeCrops(path string) {
	const left, top, width, height, zoom, gap = 250, 60, 120, 150, 2, 4
	sheet := image.NewRGBA(image.Rect(0, 0, len(m.shown)*(zoom*width+gap)-gap, zoom*height))
	draw.Draw(sheet, sheet.Rect, image.White, image.Point{}, draw.Src)
	for i, f := range m.shown {
		img := export.Image(f.picture())
		for y := range zoom * height {
			for x := range zoom * width {
				sheet.Set(i*(zoom*width+gap)+x, y, img.At(left+x/zoom, top+y/zoom))
			}
		}
	}
	file, err := os.Create(path)
	require.NoError(m, err)
	require.NoError(m, png.Encode(file, sheet))
	require.NoError(m, file.Close())
}
