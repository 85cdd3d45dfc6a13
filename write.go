package cvbsgen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Format says how volts become the codes of a file or a device. The zero Format follows
// a file's extension, and is 16-bit WAV if there is none; a device has its own type.
type Format struct {
	// Container is "wav", "raw", "sigmf", "flac", "tbc", "hex", "coe", "mif", "csv", "npy"
	// or "arb". A device has none.
	Container string
	// Type is a sample type, such as "s16", "u8" or "f32".
	Type string
	// Levels is "volts", "full" or "digital"; by default volts, or full in 8 bits.
	Levels string
	// Invert turns the video upside down.
	Invert bool
	// Slow is the rate at which to play the samples in slow motion, on a sound card.
	Slow standard.Rate

	// The rest are for files alone.

	// Bits, unless it is 0, is the size of the codes, which lie at the bottom of their samples.
	Bits int
	// Lines, unless it is 0, keeps only so many lines of a generated signal. They begin at
	// FirstLine, counted from 1 and on through later frames. With no FirstLine, a few lines
	// are taken from within the picture.
	Lines, FirstLine int
	// Picture is a Y4M or PNG file to get the pictures that a generated signal was made from.
	Picture string
}

func (f Format) choice() container.Choice {
	return container.Choice{Format: f.Container, Type: f.Type, Levels: f.Levels, Bits: f.Bits}
}

func (f Format) check(path string, modulated bool) error {
	if f.Invert && modulated {
		err := setting.Invalidf("inversion and RF conflict: the system sets the polarity")
		return setting.LeaveOut.For(err, "invert")
	}
	if rate := f.Slow.Hertz(); !f.Slow.IsZero() && (rate < 1 || rate > standard.MaxRate) {
		return setting.Invalidf("slow motion cannot be at %v.\nGive a rate such as 96k", rate)
	}
	if f.Picture != "" && !outfile.HasExtension(f.Picture, ".png", ".y4m") {
		return setting.Invalidf("the true picture cannot be called %s.\nEnd its name in .png or .y4m", f.Picture)
	}
	return f.choice().Check(path, modulated)
}

// WriteFile writes the signal to its end, and closes it. The file appears only when it is
// complete, so a failure leaves an older one as it was. If ctx ends first, the file holds
// what was made so far, if anything, and the error is ctx.Err().
func (s *Signal) WriteFile(ctx context.Context, path string, f Format) error {
	return s.write(ctx, path, os.Stdout, f)
}

// WriteStream is like WriteFile, for a format that is one stream.
func (s *Signal) WriteStream(ctx context.Context, w io.Writer, f Format) error {
	return s.write(ctx, outfile.Stdout, w, f)
}

func (s *Signal) write(ctx context.Context, path string, stream io.Writer, f Format) error {
	defer s.Close() //nolint:errcheck // the last read has reported that, or else there is another error
	output, err := s.prepareOutput(path, f)
	if err != nil {
		return err
	}
	packer := output.NewPacker()
	read := func(codes []byte) (int, error) { return s.readPacked(codes, packer) }
	output.Stdout, output.Samples = stream, s.Len()
	s.expected.Store(s.likelyLen())
	if f.Lines != 0 || f.FirstLine != 0 {
		before, length, err := s.generator.cutToLines(f)
		if err != nil {
			return err
		}
		instant := int64(packer.Size() * s.channels)
		read, output.Samples = window(read, before*instant, length*instant), length
		s.expected.Store(length)
	}
	truth := s.generator.tapPictures(f.Picture)
	defer truth.Close(false) //nolint:errcheck // only keeping it can fail
	feed := samples.StartFeed(read)
	defer feed.Stop()
	if err = s.store(ctx, feed, output); err != nil && !errors.Is(err, ctx.Err()) {
		return err
	}
	if clipping := clipped(packer, output.Metadata.Levels); clipping != nil {
		s.warn(setting.UseFloat.For(clipping))
	}
	if err == nil && s.generator != nil {
		s.generator.checkLoop(output.Format, f, s.written.Load())
	}
	return cmp.Or(truth.Close(true), err, s.generator.skipped())
}

// store writes a feed. It creates the output only once there is something to put in it.
func (s *Signal) store(ctx context.Context, feed *samples.Feed, output container.Output) error {
	codes, err := feed.Next(ctx)
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("%s has no samples left to write; open it again", s.name)
	} else if err != nil {
		return err
	}
	w, err := container.Create(output)
	if err != nil {
		return err
	}
	defer w.Discard()
	for ; err == nil; codes, err = feed.Next(ctx) {
		if err := w.Write(codes); err != nil {
			return err
		}
		written, _ := w.Written()
		s.written.Store(written)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	} else if !errors.Is(err, ctx.Err()) {
		return err
	}
	return cmp.Or(w.Commit(), err)
}

// tapPictures writes what the signal shows to a path, unless that is empty.
func (g *generator) tapPictures(path string) *export.Truth {
	if path == "" {
		return new(export.Truth)
	}
	sink := &export.Sink{Path: path, Raster: g.Standard.Raster, FrameRate: g.Standard.Raster.FrameRate}
	g.shown.truth = export.NewTruth(sink, g.StartFrame, g.Frames)
	return g.shown.truth
}

// clipped returns a warning if any samples have saturated.
func clipped(packer *pcm.Packer, levels pcm.Levels) error {
	if n := packer.Clipped(); n > 0 {
		return fmt.Errorf("clipped %s beyond the range of the level scale %s", setting.Plural(n, "sample"), levels)
	}
	return nil
}

func (s *Signal) prepareOutput(path string, f Format) (container.Output, error) {
	g := s.generator
	if path == "" {
		return container.Output{}, setting.Invalidf("there is no output.\nName a file")
	}
	output, err := f.choice().For(path)
	if err := cmp.Or(err, f.check(path, g != nil && g.RF.System != nil)); err != nil {
		return output, err
	}
	switch {
	case g != nil:
		err = g.suitFile(&output, f)
	case f.Lines != 0 || f.FirstLine != 0 || f.Picture != "":
		err = setting.Invalidf("%s was not generated here, so its lines and its true picture are not known", s.name)
	default:
		output.Metadata, err = s.copiedMetadata(output)
	}
	f.apply(&output.Metadata, output.Type)
	return output, err
}

// copiedMetadata describes a signal that was not made here. Its levels must be known.
func (s *Signal) copiedMetadata(o container.Output) (m container.Metadata, err error) {
	d := s.description
	std := d.standard
	if std == nil && d.file != nil && d.file.Stated.Name != "" {
		std = &d.file.Stated
	}
	switch {
	case std == nil || !d.calibrated || d.channels != 1:
		err = setting.Invalidf("%s is not video of known levels; open it with its standard and level scale", d.name)
	case o.Format == container.TBC:
		err = setting.Invalidf("%s is not on the time base of a TBC file; choose another container", d.name)
	default:
		m = container.Describe(*std, d.rate, o.Type, o.Metadata.Levels, 1)
	}
	return m, err
}

// suitFile gives the signal an end and the file's sampling phase, and describes it.
func (g *generator) suitFile(o *container.Output, f Format) (err error) {
	if g.chain != nil {
		return errBegun
	}
	switch p := g.shown; {
	case p.length != picture.Endless || f.Lines != 0:
	case !p.loops:
		p.length, g.Frames = p.hold, p.hold
	case !outfile.IsStream(o.Path):
		return setting.GiveLength.For(setting.Invalidf("a loop would write until the disk is full"))
	}
	o.Metadata = g.metadata(o.Type, o.Metadata.Levels)
	if o.Format != container.TBC {
		return nil
	}
	if g.RF.System != nil || g.Sound != nil || f.Invert || !f.Slow.IsZero() || g.movesLines() || f.Lines != 0 {
		return setting.PlainVideo.For(setting.Invalidf("a TBC file holds plain video on its own time base"))
	}
	o.Dropouts = g.Dropouts
	g.SampleDelay, err = chain.SampleDelayOfTBC(g.Standard, g.Rate)
	return err
}

var errBegun = errors.New("part of the signal has been read; generate it again")

// metadata describes the signal, with the scales to pack it with.
func (g *generator) metadata(t pcm.Type, l pcm.Levels) container.Metadata {
	m := g.Describe(t, l)
	if m.RF != nil {
		m.RF.Frequency = g.frequency
	}
	return m
}

// apply puts slow motion and inversion into metadata.
func (f Format) apply(m *container.Metadata, t pcm.Type) {
	m.SlowRate = f.Slow
	for i, channel := range m.Channels {
		switch {
		case f.Invert && channel.Name == container.Chroma:
			m.Channels[i].CodesPerVolt *= -1
		case f.Invert && channel.Name != container.Sound:
			m.Channels[i].Scale = m.Levels.Inverted(t, channel.Scale)
		}
	}
}
