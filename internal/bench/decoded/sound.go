package decoded

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// soundSink passes frames on, and writes the sound that came with each. A frame gets
// exactly its nominal length of sound, so that the two stay in step for good.
type soundSink struct {
	frameSink
	*run
	track  *tuner.Track
	files  []*container.Writer
	packer *pcm.Packer
	folder string // holds the sound of a movie until the pictures are done

	// waiting holds the times of the frames whose sound is still in the tuner's filters.
	waiting [][2]standard.Seconds
	end     standard.Seconds // of the latest frame
	frames  int64            // whose sound has been written
}

// listen returns the signal's sound if an output takes it, or else nil. A movie takes what there is.
func (r *run) listen() (*cvbsgen.SoundTrack, error) {
	if r.Sound != "" || export.IsMovie(r.Pictures) && r.signal.File().HasSound {
		return r.signal.Listen()
	}
	return nil, nil
}

// open creates the WAV files, and returns the path of any that is for a movie.
func (s *soundSink) open() (forMovie string, err error) {
	if export.IsMovie(s.Pictures) {
		if s.folder, err = os.MkdirTemp("", "cvbsgen"); err != nil {
			return "", err
		}
		forMovie = filepath.Join(s.folder, "sound.wav")
	}
	output := container.Output{Stdout: s.Stdout, Format: container.WAV, Type: pcm.S16}
	output.Metadata = container.DescribeSound(standard.NewRate(int64(tuner.SoundRate), 1), output.Type)
	s.packer = output.NewPacker()
	for _, output.Path = range []string{s.Sound, forMovie} {
		if output.Path == "" {
			continue
		}
		if file, err := container.Create(output); err == nil {
			s.files = append(s.files, file)
		} else if err := s.ignoreClosedPipe(output.Path, err); err != nil {
			return "", err
		}
	}
	return forMovie, nil
}

func (s *soundSink) Write(frame *picture.Frame) error {
	from, to := s.decoder.Span()
	if math.Abs(float64(from-s.end)) < float64(to-from)/20 {
		from = s.end // so that no jitter is heard between frames that follow on
	}
	s.waiting, s.end = append(s.waiting, [2]standard.Seconds{from, to}), to
	if err := s.frameSink.Write(frame); err != nil {
		return err
	}
	return s.catchUp()
}

func (s *soundSink) catchUp() error {
	perFrame := float64(tuner.SoundRate / s.decoder.FrameRate().Hertz())
	for ; len(s.waiting) > 0; s.waiting, s.frames = s.waiting[1:], s.frames+1 {
		// A frame need not begin on a sample.
		start, from, to := float64(s.frames)*perFrame, s.waiting[0][0], s.waiting[0][1]
		sound := make([]float32, int(math.Round(float64(s.frames+1)*perFrame)-math.Round(start)))
		step := (to - from) / standard.Seconds(perFrame)
		from += step * standard.Seconds(math.Round(start)-start)
		if !s.track.Cut(sound, from, from+step*standard.Seconds(len(sound))) {
			break
		}
		for _, file := range s.files {
			if err := s.ignoreClosedPipe(file.Path, file.Write(s.packer.Append(nil, sound))); err != nil {
				return err
			}
		}
	}
	return nil
}

// drain reads on until the sound of the last frame is out.
func (s *soundSink) drain() error {
	for unwanted := make([]float32, 1<<14); len(s.waiting) > 0; {
		_, err := s.signal.Read(unwanted)
		if err != nil && !errors.Is(err, io.EOF) {
			return s.named(err)
		}
		if failure := s.catchUp(); failure != nil || err != nil {
			return failure
		}
	}
	return nil
}

func (s *soundSink) Commit() error {
	for _, file := range s.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return s.frameSink.Commit()
}

func (s *soundSink) Discard() {
	s.frameSink.Discard()
	for _, file := range s.files {
		file.Discard()
	}
	_ = os.RemoveAll(s.folder) // nothing more can be done about it
}
