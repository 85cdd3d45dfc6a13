package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
)

// Movie describes a file for a media player, and the Y4M that it is made from.
type Movie struct {
	Matroska bool // or else MP4
	Depth    int  // 8 or 10, or in Matroska 16
	Order    y4m.Interlace
	// European is set for the primaries of 625 lines, and not for those of 525.
	European bool
}

// MovieWriter takes Y4M, and has ffmpeg compress it into a file.
type MovieWriter struct {
	*process
	pipe io.WriteCloser
	stop context.CancelFunc
}

// Create starts ffmpeg. The caller ends it with Close or Abort.
func (m Movie) Create(path string) (*MovieWriter, error) {
	codec, err := m.codec()
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	w := &MovieWriter{stop: stop}
	after := slices.Concat(m.picture(), codec, m.container(path))
	if w.process, err = newProcess(ctx, "ffmpeg", []string{"-f", "yuv4mpegpipe"}, Input{}, after...); err == nil {
		if w.pipe, err = w.StdinPipe(); err == nil {
			err = w.Start()
		}
	}
	if err != nil {
		stop()
		return nil, err
	}
	return w, nil
}

// lossless reports whether the file is for an archive, as more than 8 bits in Matroska suggest.
func (m Movie) lossless() bool { return m.Matroska && m.Depth > 8 }

// codec otherwise chooses H.264, which any player shows in 8 bits.
func (m Movie) codec() ([]string, error) {
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		const text = "writing it needs ffmpeg, which %w; install the ffmpeg package, or write Y4M"
		return nil, fmt.Errorf(text, ErrNotInstalled)
	}
	if m.lossless() {
		return strings.Fields("-c:v ffv1 -level 3 -g 1"), nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), shortJob)
	defer cancel()
	// Given more bits than its libx264 has, ffmpeg would drop them without a word.
	format := " yuv420p "
	if m.Depth > 8 {
		format = " yuv422p10le "
	}
	help, err := exec.CommandContext(ctx, "ffmpeg", "-hide_banner", "-h", "encoder=libx264").Output()
	if err == nil && !bytes.Contains(help, []byte(format)) {
		const text = "this ffmpeg has no libx264 for %d bits; install another, or write Y4M, or Matroska in 10 bits"
		return nil, fmt.Errorf(text, m.Depth)
	}
	codec := strings.Fields("-c:v libx264 -crf 16 -preset fast")
	if m.Order != y4m.Progressive {
		codec = append(codec, "-flags", "+ilme+ildct")
	}
	return codec, nil
}

// picture returns the arguments that give the sampling, the field order and the colour.
func (m Movie) picture() []string {
	var filters []string
	fields, order, interlaced := "prog", "progressive", 0
	switch m.Order {
	case y4m.TopFirst:
		fields, order, interlaced = "tff", "tt", 1
	case y4m.BottomFirst:
		fields, order, interlaced = "bff", "bb", 1
	}
	if m.Depth == 8 {
		// Each field has its own chroma in 4:2:0, and an even number of rows.
		filters = append(filters, fmt.Sprintf("pad=ceil(iw/2)*2:ceil(ih/%d)*%[1]d", 2<<interlaced),
			fmt.Sprintf("scale=interl=%d", interlaced), "format=yuv420p")
	}
	colour := "smpte170m"
	if m.European {
		colour = "bt470bg"
	}
	// Newer releases take the tags from the frames, and older ones from the options.
	filters = append(filters, fmt.Sprintf(
		"setparams=field_mode=%s:range=tv:color_primaries=%s:color_trc=smpte170m:colorspace=%[2]s", fields, colour))
	return []string{
		"-vf", strings.Join(filters, ","), "-field_order", order, "-chroma_sample_location", "left",
		"-color_range", "tv", "-color_primaries", colour, "-color_trc", "smpte170m", "-colorspace", colour,
	}
}

func (m Movie) container(path string) []string {
	if m.Matroska {
		return []string{"-f", "matroska", "-y", Input{Path: path}.url()}
	}
	return []string{"-f", "mp4", "-movflags", "+faststart", "-y", Input{Path: path}.url()}
}

func (w *MovieWriter) Write(p []byte) (int, error) {
	n, err := w.pipe.Write(p)
	if err != nil { // ffmpeg has ended, and knows why
		return n, cmp.Or(w.Close(), errors.New("ffmpeg stopped early; write Y4M"))
	}
	return n, nil
}

// Close waits for the file to be finished.
func (w *MovieWriter) Close() error {
	defer w.stop()
	_ = w.pipe.Close() // it fails only if ffmpeg has ended
	return w.writeFailure(w.Wait())
}

// Abort stops ffmpeg, unless it has ended.
func (w *MovieWriter) Abort() {
	w.stop()
	_ = w.Wait() // the file is not wanted
}

// writeFailure counts a logged error too: on a full disk, some releases still exit with 0.
func (p *process) writeFailure(exit error) error {
	if !failed(exit) && p.log.errors == 0 {
		return nil
	}
	return fmt.Errorf("ffmpeg cannot write it (%s); check the room on the disk, or write Y4M",
		p.log.complaint(fmt.Sprint(exit)))
}

// AddSound writes a file with the video of one that Create has made, and the sound of a WAV file.
func (m Movie) AddSound(path, video, sound string) error {
	codec := strings.Fields("-c:a aac -b:a 192k")
	if m.lossless() {
		codec = strings.Fields("-c:a flac")
	}
	second := []string{"-i", Input{Path: sound}.url(), "-nostdin", "-c:v", "copy"}
	after := slices.Concat(second, codec, m.container(path))
	p, err := newProcess(context.Background(), "ffmpeg", nil, Input{Path: video}, after...)
	if err != nil {
		return err
	}
	return p.writeFailure(p.Run())
}
