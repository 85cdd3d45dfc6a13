package monitor

import (
	"context"
	"embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"sync"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/bench/measure"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

//go:embed page
var page embed.FS

// Server serves the page, and the frames and measurements that it asks for. Every
// request carries all its settings, so the server's own state is only a cache.
type Server struct {
	http.Handler
	file    *file // nil for the generator
	initial Settings
	// period is the length of a frame of the file.
	period standard.Seconds

	viewing, measuring sync.Mutex
	player             *player
	playing            string // what the player was opened for
}

// NewGenerator returns a server that runs the generator.
func NewGenerator(initial Settings) (*Server, error) {
	return (&Server{initial: initial}).withRoutes(), initial.Check()
}

// NewPlayer returns a server that shows a file, once it has found a picture there.
func NewPlayer(ctx context.Context, path string, opts cvbsgen.OpenOptions) (*Server, error) {
	file, err := describeFile(path, opts)
	if err != nil {
		return nil, err
	}
	s := (&Server{file: file}).withRoutes()
	if _, err := s.view(ctx, request{}); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.period = s.player.framePeriod()
	return s, nil
}

func (s *Server) withRoutes() *Server {
	files, _ := fs.Sub(page, "page") // it is embedded
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.HandleFunc("GET /api/setup", func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, s.setup()) })
	mux.Handle("GET /api/frame", s.answer(s.serveFrame))
	mux.Handle("GET /api/measurements", s.answer(s.serveMeasurements))
	s.Handler = guard(mux)
	return s
}

// Close closes the signal that is being shown.
func (s *Server) Close() {
	s.viewing.Lock()
	defer s.viewing.Unlock()
	s.stop()
}

func (s *Server) stop() {
	if s.player != nil {
		_ = s.player.Close() // it was only read
	}
	s.player = nil
}

// request is what the page asks for.
type request struct {
	Settings
	frame  int64
	line   int
	method decoder.Method
}

func (s *Server) parse(query url.Values) (r request, err error) {
	r.method = decoder.Method(query.Get("method"))
	r.line, _ = strconv.Atoi(query.Get("line")) // no line is chosen unless it is a number
	r.frame, err = strconv.ParseInt(query.Get("frame"), 10, 64)
	if err != nil || r.frame < 0 || r.frame > tvsync.MaxFrame {
		return r, fmt.Errorf("there is no frame %q; count from 0", query.Get("frame"))
	}
	if s.file == nil {
		r.Settings, err = settingsIn(query)
	}
	return r, err
}

// answer sends an error as plain text, for the page to show.
func (s *Server) answer(serve func(context.Context, http.ResponseWriter, request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		asked, err := s.parse(r.URL.Query())
		if err == nil {
			err = serve(r.Context(), w, asked)
		}
		if errors.Is(err, errEnded) {
			http.Error(w, err.Error(), http.StatusNotFound)
		} else if err != nil {
			http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		}
	}
}

// open opens the signal at a frame, with a limit on how much may be read.
func (s *Server) open(ctx context.Context, r request, frame int64) (l limited, err error) {
	if s.file == nil {
		l.source, err = r.open(frame)
	} else if start := standard.Seconds(frame) * s.period; s.file.duration > 0 && start >= s.file.duration {
		err = errEnded
	} else {
		l.source, err = s.file.open(start)
	}
	if err == nil {
		l.allow(ctx, s.readLimit(l.source))
	}
	return l, err
}

// readLimit returns how much signal one request may read.
func (s *Server) readLimit(signal source) standard.Seconds {
	const frames = 25
	if s.file != nil {
		return standard.Seconds(math.Inf(1))
	}
	return frames * signal.Standard().Raster.FrameRate().Period()
}

// view plays on to a frame that is near, and otherwise starts again a frame before it.
func (s *Server) view(ctx context.Context, r request) (view, error) {
	const near = 8
	s.viewing.Lock()
	defer s.viewing.Unlock()
	wanted := fmt.Sprintf("%#v %q", r.Settings, r.method)
	if p := s.player; p == nil || s.playing != wanted || r.frame < p.number || r.frame > p.number+near {
		s.stop()
		from := max(r.frame-1, 0)
		signal, err := s.open(ctx, r, from)
		if err != nil {
			return view{}, err
		}
		s.player, s.playing = &player{limited: signal, number: from - 1}, wanted
	}
	s.player.allow(ctx, s.readLimit(s.player.source))
	if err := s.player.advance(r.frame, r.method); err != nil {
		s.stop()
		return view{}, err
	}
	return s.player.view(r.line), nil
}

// serveFrame sends the view as a line of JSON, and then its images as bare pixels, so that
// nothing is lost to compression. A multipart form would cost a browser twice the time.
func (s *Server) serveFrame(ctx context.Context, w http.ResponseWriter, r request) error {
	v, err := s.view(ctx, r)
	if err != nil {
		return err
	}
	if s.file == nil {
		v.Command = r.Command()
	}
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	line, _ := binary.Append(nil, binary.LittleEndian, v.Screen.Line) // it fails only for other types
	w.Header().Set("Content-Type", "application/octet-stream")
	parts := [][]byte{append(text, '\n'), v.picture.Pix, v.Screen.Waveform.Pix, v.Screen.Vectors.Pix, line}
	for _, part := range parts {
		_, _ = w.Write(part) // if the page has gone there is nobody to tell
	}
	return nil
}

// serveMeasurements measures a few frames from the one that is asked for, as the command does.
func (s *Server) serveMeasurements(ctx context.Context, w http.ResponseWriter, r request) error {
	const frames = 4
	s.measuring.Lock()
	defer s.measuring.Unlock()
	signal, err := s.open(ctx, r, r.frame)
	if err != nil {
		return err
	}
	defer signal.Close() //nolint:errcheck // it is only read
	opts := receiver.Options{Standard: signal.Standard(), Black: signal.File().Black}
	rx, err := receiver.New(&signal, signal.Rate(), opts)
	if err != nil {
		return err
	}
	report, err := measure.Measure(rx, measure.Options{
		Calibrated: signal.Calibrated(), Recorded: signal.File().Rate,
		Duration: frames * rx.Standard.Raster.FrameRate().Period(),
	})
	if err == nil {
		writeJSON(w, report.Table())
	}
	return err
}

func writeJSON(w http.ResponseWriter, value any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(value) // if the page has gone there is nobody to tell
}
