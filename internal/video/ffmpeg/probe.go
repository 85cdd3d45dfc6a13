package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Info describes an input, which has video, sound or both.
type Info struct {
	Video  *Video // the one that a player would show; nil for music
	Cover  *Video // a picture that is attached to the file; may be nil
	Tracks []Track
	// Image is true if the format is one for stills, and not for video.
	Image bool
	// Duration is a guess, or 0 if there is none.
	Duration standard.Seconds

	loneProgramme bool // of a transport stream
	mayJump       bool // its time stamps may jump
	mayReshape    bool // its frames say their own shapes
	// gapless is true if the format has no way to leave a gap in sound. Ogg stamps only its
	// pages, and ffmpeg's stamps for the packets go wild if some of them are empty.
	gapless bool
	head    []byte        // of a stream
	watched time.Duration // how long that may last, if it is live
}

// Video is a stream of pictures, as it begins.
type Video struct {
	OneFrame bool

	index               int
	codec               string
	duration            standard.Seconds // 0 if it is not known
	tick, start         standard.Seconds
	pixelFormat         string
	matrix, transfer    string
	primaries           string
	siting              string
	fullRange           bool
	needsDolbyReshaping bool
}

// report is ffprobe's JSON output.
type report struct {
	Programs []struct{ Streams []struct{ Index int } }
	Streams  []stream
	Format   struct {
		Name     string `json:"format_name"`
		Duration string
	}
}

type stream struct {
	Index       int
	Type        string `json:"codec_type"`
	Codec       string `json:"codec_name"`
	Duration    string
	Start       string `json:"start_time"`
	TimeBase    string `json:"time_base"`
	Frames      string `json:"nb_frames"`
	Tags        struct{ Duration, Language string }
	Disposition map[string]int

	Width       int
	PixelFormat string `json:"pix_fmt"`
	Matrix      string `json:"color_space"`
	Transfer    string `json:"color_transfer"`
	Primaries   string `json:"color_primaries"`
	Range       string `json:"color_range"`
	Siting      string `json:"chroma_location"`
	SideData    []struct {
		DolbyProfile int `json:"dv_profile"`
	} `json:"side_data_list"`

	Channels   int
	Layout     string `json:"channel_layout"`
	SampleRate string `json:"sample_rate"`
}

// ErrNotMedia is wrapped by the error for an input in which ffprobe finds nothing to play.
var ErrNotMedia = errors.New("it is not media")

// notMedia marks an error so, without changing its words.
type notMedia struct{ error }

func (notMedia) Is(target error) bool { return target == ErrNotMedia }

func (e notMedia) Unwrap() error { return e.error }

// Probe describes an input. Of a stream it reads only the beginning, and
// leaves in.Stream able to give that again.
func Probe(ctx context.Context, in *Input) (Info, error) {
	go installed() //nolint:errcheck // so that the answer is there when decoding asks, which reports a failure
	if in.Path != "" {
		r, err := probe(ctx, *in)
		return r.describe(*in, nil, err)
	}
	h := collectHead(in.Stream)
	defer func() { in.Stream = h.stream() }()
	// An urgent stream is looked at early, and again until it has shown a key frame and its sound.
	const firstLook, waitForSound, waitForPicture = 300 * time.Millisecond, 2 * time.Second, 15 * time.Second
	for began := time.Now(); ; {
		var timeout <-chan time.Time
		if in.Urgent {
			timeout = time.After(firstLook)
		}
		head, complete, err := h.await(timeout)
		if err != nil {
			return Info{}, err
		}
		in.Live = in.Live || !complete
		r, err := probe(ctx, Input{Stream: bytes.NewReader(head)})
		known := err == nil && r.knows("video") && (r.knows("audio") || time.Since(began) > waitForSound)
		if known || complete || ctx.Err() != nil || time.Since(began) > waitForPicture {
			info, err := r.describe(*in, head, err)
			info.watched = time.Since(began) + firstLook // the pipe may have held some already
			return info, err
		}
	}
}

func probe(ctx context.Context, in Input) (r report, err error) {
	out, err := output(ctx, "ffprobe", in, "-show_programs", "-show_streams", "-show_format", "-of", "json")
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(out, &r); err != nil {
		return r, fmt.Errorf("ffprobe's report cannot be read (%w); check the ffmpeg installation", err)
	}
	return r, nil
}

// knows reports whether every stream of a type has shown its format.
func (r report) knows(kind string) bool {
	return len(r.Streams) > 0 && !slices.ContainsFunc(r.Streams, func(s stream) bool {
		return s.Type == kind && s.Channels == 0 && (s.Width == 0 || s.PixelFormat == "")
	})
}

// describe returns what the report says, or the error that came in its place.
func (r report) describe(in Input, head []byte, err error) (Info, error) {
	info := r.info()
	switch {
	case err != nil:
		return Info{}, notMedia{err}
	// ffmpeg would show a text file as a video of a terminal.
	case info.Video == nil && len(info.Tracks) == 0 || r.Format.Name == "tty":
		return Info{}, notMedia{errors.New("it holds no picture or video, and no sound; give a file that does")}
	}
	info.Image, info.head = info.Image && !IsMotionJPEG(in.Path), head
	return info, nil
}

// IsMotionJPEG goes by the name, since the contents begin just like a photograph's.
func IsMotionJPEG(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".mjpeg" || extension == ".mjpg"
}

func (r report) info() Info {
	format := r.Format.Name
	info := Info{
		Image:         format == "image2" || format == "ico" || strings.HasSuffix(format, "_pipe"),
		Duration:      seconds(r.Format.Duration),
		loneProgramme: format == "mpegts" && len(r.Programs) == 1,
		mayJump:       slices.Contains([]string{"mpegts", "mpeg", "ogg"}, format),
		gapless:       format == "ogg",
		mayReshape:    slices.Contains(shapelessFormats, format),
	}
	if covers := r.pictures(true); len(covers) > 0 {
		info.Cover = covers[0].video()
	}
	if videos := r.pictures(false); len(videos) > 0 {
		info.Video = slices.MinFunc(videos, byPreference).video()
		if len(r.Streams) == 1 {
			info.Video.duration = cmp.Or(info.Video.duration, info.Duration)
		}
	}
	for _, s := range r.Streams {
		// A broadcast may announce a track that it does not send.
		if s.Type == "audio" && s.Channels > 0 && (info.Video == nil || r.together(s.Index, info.Video.index)) {
			info.Tracks = append(info.Tracks, Track{s})
		}
	}
	return info
}

// pictures returns the streams that are covers, or those that are video.
func (r report) pictures(attached bool) []stream {
	return slices.DeleteFunc(slices.Clone(r.Streams), func(s stream) bool {
		return s.Type != "video" || s.is("attached_pic") != attached
	})
}

// together reports whether two streams belong to one programme of a multiplex.
func (r report) together(a, b int) bool {
	listed := false
	for _, p := range r.Programs {
		has := func(index int) bool { return slices.Contains(p.Streams, struct{ Index int }{index}) }
		if has(a) && has(b) {
			return true
		}
		listed = listed || has(b)
	}
	return !listed
}

func (s stream) is(disposition string) bool { return s.Disposition[disposition] != 0 }

// byPreference puts first what a player would choose.
func byPreference(a, b stream) int {
	rank := func(s stream) int {
		switch {
		case s.Type == "video" && s.Width == 0:
			return 3
		case s.is("default"):
			return 0
		case s.is("visual_impaired") || s.is("comment"):
			return 2
		}
		return 1
	}
	return cmp.Compare(rank(a), rank(b))
}

func (s stream) video() *Video {
	const dolbyWithoutHDR10 = 5
	v := &Video{
		OneFrame: s.Frames == "1", index: s.Index, duration: s.duration(), tick: s.tick(), start: s.start(),
		codec: s.Codec, pixelFormat: s.PixelFormat, siting: s.Siting, fullRange: s.Range == "pc",
		matrix: s.Matrix, transfer: s.Transfer, primaries: s.Primaries,
	}
	for _, data := range s.SideData {
		v.needsDolbyReshaping = v.needsDolbyReshaping || data.DolbyProfile == dolbyWithoutHDR10
	}
	return v
}

func (s stream) duration() standard.Seconds {
	if parts := strings.Split(s.Tags.Duration, ":"); s.Duration == "" && len(parts) == 3 { // Matroska's
		d, _ := time.ParseDuration(parts[0] + "h" + parts[1] + "m" + parts[2] + "s")
		return standard.Seconds(d.Seconds())
	}
	return seconds(s.Duration)
}

// tick returns the unit of the stream's time stamps.
func (s stream) tick() standard.Seconds {
	num, den, _ := strings.Cut(s.TimeBase, "/")
	return standard.Seconds(fraction(num, den))
}

// start returns the first time stamp, or infinity if it has not been seen.
func (s stream) start() standard.Seconds { return seconds(cmp.Or(s.Start, "inf")) }

// seconds returns 0 for anything but a number.
func seconds(text string) standard.Seconds {
	s, _ := strconv.ParseFloat(text, 64)
	return standard.Seconds(s)
}
