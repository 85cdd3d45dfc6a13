package ffmpeg

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Info describes the first video stream of an input.
type Info struct {
	Width, Height int
	Duration      float64 // in seconds; 0 if not known
	Matrix        string  // of the decoded video, by ffmpeg's name; may be empty
	RGB           bool    // the input is RGB, so that ffmpeg chooses the matrix
	Still         bool
	MoreStreams   bool // there are others, and so there may be sound
}

type report struct {
	Streams []struct {
		Width, Height int
		PixelFormat   string `json:"pix_fmt"`
		ColorSpace    string `json:"color_space"`
		Duration      string
		Frames        string `json:"nb_frames"`
		Tags          struct{ Duration string }
	}
	Format struct {
		Name    string `json:"format_name"`
		Streams int    `json:"nb_streams"`
		Length  string `json:"duration"`
	}
}

var rgbFormats = regexp.MustCompile(`rgb|bgr|gbr|pal8|bayer`)

// Probe describes an input. Of a stream it reads only the beginning, and
// leaves in.Stream able to give that again.
func Probe(ctx context.Context, in *Input) (Info, error) {
	const headSize = 2 << 20
	probed := *in
	if in.Path == "" {
		head, err := io.ReadAll(io.LimitReader(in.Stream, headSize))
		if err != nil {
			return Info{}, err
		}
		probed.Stream, in.Stream = bytes.NewReader(head), io.MultiReader(bytes.NewReader(head), in.Stream)
	}
	// "V" passes over cover art and thumbnails.
	out, err := output(ctx, "ffprobe", probed, "-select_streams", "V:0", "-show_streams", "-show_format", "-of", "json")
	if err != nil {
		return Info{}, err
	}
	var r report
	if err := json.Unmarshal(out, &r); err != nil {
		return Info{}, fmt.Errorf("ffprobe's report cannot be read (%w); check the ffmpeg installation", err)
	}
	info, err := r.info()
	info.Still = info.Still && !IsMotionJPEG(in.Path)
	return info, err
}

// IsMotionJPEG goes by the name, since the contents begin just like a photograph's.
func IsMotionJPEG(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".mjpeg" || extension == ".mjpg"
}

func (r report) info() (Info, error) {
	// ffmpeg would show a text file as a video of a terminal.
	if len(r.Streams) == 0 || r.Format.Name == "tty" {
		return Info{}, errors.New("it holds no picture or video; give a file that does")
	}
	s := r.Streams[0]
	info := Info{
		Width: s.Width, Height: s.Height, Duration: r.duration(), Matrix: s.ColorSpace, MoreStreams: r.Format.Streams > 1,
		RGB:   rgbFormats.MatchString(s.PixelFormat),
		Still: r.Format.Name == "image2" || r.Format.Name == "ico" || strings.HasSuffix(r.Format.Name, "_pipe") || s.Frames == "1",
	}
	if info.RGB {
		info.Matrix = "bt470bg"
	}
	return info, nil
}

// duration returns that of the video alone: the sound may last longer.
func (r report) duration() float64 {
	s := r.Streams[0]
	if seconds, err := strconv.ParseFloat(s.Duration, 64); err == nil {
		return seconds
	}
	if parts := strings.Split(s.Tags.Duration, ":"); len(parts) == 3 { // Matroska's
		d, _ := time.ParseDuration(parts[0] + "h" + parts[1] + "m" + parts[2] + "s")
		return d.Seconds()
	}
	if r.Format.Streams > 1 {
		return 0
	}
	seconds, _ := strconv.ParseFloat(r.Format.Length, 64)
	return seconds
}
