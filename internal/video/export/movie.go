package export

import (
	"fmt"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/standard"
)

// IsMovie reports whether a path is named as a file that ffmpeg has to write.
func IsMovie(path string) bool { return outfile.HasExtension(path, ".mp4", ".mkv") }

// movie takes Y4M, and becomes an MP4 or Matroska file when it is committed.
type movie struct {
	ffmpeg.Movie
	path  string
	sound string // a WAV file, or empty
	file  *outfile.File
	video *ffmpeg.MovieWriter
}

func createMovie(path, sound string, r standard.Raster, depth int) (_ *movie, err error) {
	const american = 60_000.0 / 1001 // fields a second
	m := &movie{path: path, sound: sound, Movie: ffmpeg.Movie{
		Matroska: outfile.HasExtension(path, ".mkv"), Depth: depth, Order: fieldOrder(r),
		European: r.FieldRate().Hertz() < 0.95*american,
	}}
	if outfile.IsStream(path) {
		return nil, fmt.Errorf("%s is a pipe or a device, which cannot be rewritten; write Y4M to it", path)
	}
	if m.file, err = outfile.Create(path, nil); err != nil {
		return nil, err
	}
	if m.video, err = m.Create(m.file.Partial()); err != nil {
		m.file.Discard()
		return nil, m.named(err)
	}
	return m, nil
}

func (m *movie) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", m.path, err)
}

func (m *movie) Write(p []byte) (int, error) {
	n, err := m.video.Write(p)
	return n, m.named(err)
}

// Commit adds the sound afterwards. Through a second pipe, ffmpeg could wait for either while we wrote the other.
func (m *movie) Commit() error {
	if err := m.video.Close(); err != nil {
		return m.named(err)
	}
	if m.sound == "" {
		return m.file.Commit()
	}
	whole, err := outfile.Create(m.path, nil)
	if err != nil {
		return err
	}
	defer whole.Discard()
	if err := m.AddSound(whole.Partial(), m.file.Partial(), m.sound); err != nil {
		return m.named(err)
	}
	return whole.Commit()
}

func (m *movie) Discard() {
	m.video.Abort()
	m.file.Discard()
}
