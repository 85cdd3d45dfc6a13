package tbc

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Dropout is a loss of signal on a line, which is numbered within its frame, between
// two times after 0H. It may run on into later lines.
type Dropout struct {
	Line     int
	From, To standard.Seconds
}

// Options says what to write and where.
type Options struct {
	System System
	// StartFrame is the first frame's number in the colour sequence.
	StartFrame int64
	// Dropouts, if set, lists a field's dropouts for the sidecars. It is called once for
	// each field, in order, after its frame's samples. Fields count from frame 0.
	Dropouts func(field int64) []Dropout

	// Samples holds the file of composite video, or the luma file and the chroma file.
	Samples []io.Writer
	JSON    io.Writer
	// DB is the path of an empty file.
	DB string
}

// Writer takes a signal at the system's rate and phases, in digital levels.
type Writer struct {
	Options
	std      standard.Standard
	layout   layout
	db       *dbSidecar
	sidecars []sidecar

	planes [][]byte // a frame of each file, padding included
	filled int      // bytes of each
	frames int64
}

// NewWriter begins the files. The caller calls Close, after Finish if all is well.
func NewWriter(opts Options) (w *Writer, err error) {
	w = &Writer{Options: opts, std: opts.System.Standard()}
	w.layout = newLayout(w.std.Raster, opts.System.Rate(), opts.System.width, w.std.Raster.Lines/2+1)
	for _, rest := range []uint16{uint16(w.code(0)), ChromaZero}[:len(opts.Samples)] {
		var plane []byte
		for range 2 * w.layout.field() {
			plane = binary.LittleEndian.AppendUint16(plane, rest)
		}
		w.planes = append(w.planes, plane)
	}
	text, err := newJSONSidecar(opts.JSON)
	if err != nil {
		return nil, err
	}
	if w.db, err = newDBSidecar(opts.DB, opts.System.inDB); err != nil {
		return nil, fmt.Errorf("cannot write the SQLite sidecar: %w; choose another place for it", err)
	}
	w.sidecars = []sidecar{text, w.db}
	return w, nil
}

// code returns a level as the nearest ten-bit code, left-justified.
func (w *Writer) code(level standard.Volts) float64 {
	l := w.std.Levels
	return 64 * (float64(l.BlankingCode) + math.Round(float64(level/l.White)*float64(l.WhiteCode-l.BlankingCode)))
}

// Write takes whole samples, with luma and chroma interleaved if they are separate.
func (w *Writer) Write(codes []byte) (int, error) {
	channels, size := len(w.planes), len(codes)
	for len(codes) >= channels*sampleBytes {
		n := min(len(codes)/(channels*sampleBytes), w.layout.frame-w.filled/sampleBytes) * sampleBytes
		if channels == 1 {
			copy(w.planes[0][w.filled:], codes[:n])
		} else {
			luma, chroma := w.planes[0][w.filled:], w.planes[1][w.filled:]
			for i := 0; i < n; i += sampleBytes {
				luma[i], luma[i+1], chroma[i], chroma[i+1] = codes[2*i], codes[2*i+1], codes[2*i+2], codes[2*i+3]
			}
		}
		codes, w.filled = codes[channels*n:], w.filled+n
		if w.filled == w.layout.frame*sampleBytes {
			if err := w.writeFrame(); err != nil {
				return size - len(codes), err
			}
		}
	}
	return size - len(codes), nil
}

func (w *Writer) writeFrame() error {
	for i, plane := range w.planes {
		if _, err := w.Samples[i].Write(plane); err != nil {
			return err
		}
	}
	first := 2 * (w.StartFrame + w.frames)
	for i, lost := range w.dropouts(first) {
		r := record{
			Number: 2*w.frames + int64(i) + 1, First: i == 0, Sync: 100, Dropouts: lost,
			PhaseID: w.System.phaseIDs[(first+int64(i))%int64(len(w.System.phaseIDs))],
			Burst:   math.Round(1e4*float64(w.std.QAM.BurstAmplitude/2/w.std.Levels.White)) / 100,
		}
		for _, s := range w.sidecars {
			if err := s.add(r); err != nil {
				return err
			}
		}
	}
	w.filled, w.frames = 0, w.frames+1
	return nil
}

// dropouts maps a frame's dropouts to the stored lines, which in PAL do not
// quite begin at 0H.
func (w *Writer) dropouts(firstField int64) (fields [2]dropouts) {
	if w.Dropouts == nil {
		return fields
	}
	l, rate := w.layout, float64(w.System.Rate().Hertz())
	for field := range int64(len(fields)) {
		for _, d := range w.Dropouts(firstField + field) {
			sampleAt := func(t standard.Seconds) int {
				zeroH := float64(d.Line-1)*float64(l.frame)/float64(w.std.Raster.Lines) - w.System.SampleDelay()
				return int(min(max(math.Ceil(zeroH+float64(t)*rate), 0), float64(l.frame)))
			}
			for from, to := sampleAt(d.From), sampleAt(d.To); from < to; {
				row := from / l.width
				end, f := min(to, (row+1)*l.width), &fields[row/l.height]
				f.Line = append(f.Line, row%l.height+1)
				f.Start = append(f.Start, from-row*l.width)
				f.End = append(f.End, end-row*l.width)
				from = end
			}
		}
	}
	return fields
}

// Finish completes the sidecars. A last frame that is not whole is left out.
func (w *Writer) Finish() error {
	s, levels := w.System, w.std.Levels
	p := parameters{
		System: s.inJSON, Rate: float64(s.Rate().Hertz()), SubcarrierLocked: s.subcarrierLock,
		Width: w.layout.width, Height: w.layout.height, Fields: 2 * w.frames,
		BurstStart: s.burst[0], BurstEnd: s.burst[1], ActiveStart: s.active[0], ActiveEnd: s.active[1],
		blanking: w.code(0), Black: w.code(levels.Black), White: w.code(levels.White),
	}
	for _, each := range w.sidecars {
		if err := each.finish(p); err != nil {
			return err
		}
	}
	return nil
}

// Close lets go of the SQLite file.
func (w *Writer) Close() { w.db.close() }
