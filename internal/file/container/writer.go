package container

import (
	"fmt"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/file/tbc"
)

// Output says what to write and where.
type Output struct {
	Path     string // outfile.Stdout for Stdout
	Stdout   io.Writer
	Format   *Format
	Type     pcm.Type
	Metadata Metadata
	// Samples is the length of each channel, or 0 if it is not certain. Only a
	// stream needs it: a file's header is put right at the end.
	Samples int64
	// Dropouts is for the sidecars of TBC; see [tbc.Options].
	Dropouts func(field int64) []tbc.Dropout
}

// NewPacker returns a packer that makes the output's codes.
func (o Output) NewPacker() *pcm.Packer {
	if o.Format == TBC {
		o.Metadata = o.Metadata.inTBC()
	}
	return pcm.NewPacker(o.Type, o.Metadata.Levels, o.Metadata.Scales()...)
}

// Writer writes a signal.
type Writer struct {
	Output
	files   []*outfile.File // the sample file first
	written int64           // bytes of samples

	// body takes the samples. finish completes the files, and release lets go of them.
	body    io.Writer
	finish  func() error
	release func()
}

// Create begins an output. The caller ends it with Commit or Discard.
func Create(o Output) (*Writer, error) {
	if err := o.Format.Check(o.Type); err != nil {
		return nil, err
	}
	w := &Writer{Output: o, finish: func() error { return nil }, release: func() {}}
	if err := w.begin(); err != nil {
		w.Discard()
		return nil, err
	}
	return w, nil
}

func (w *Writer) begin() error {
	if w.Format == SigMF && outfile.HasExtension(w.Path, sigmfTar) && isArchive(w.Path) {
		return fmt.Errorf("the archive %s would be read in place of the new signal; remove it, or choose another name",
			w.Path)
	}
	paths := w.Format.Paths(w.Path)
	if w.Format == TBC && len(w.Metadata.Channels) == 1 {
		paths = paths[:len(paths)-1]
	}
	for _, path := range paths {
		file, err := outfile.Create(path, w.Stdout)
		if err != nil {
			return err
		}
		w.files = append(w.files, file)
	}
	var head []byte
	var err error
	w.body = w.files[0]
	if w.Format.layout != nil {
		return w.beginLayout()
	}
	switch w.Format {
	case FLAC:
		return w.beginFLAC()
	case TBC:
		return w.beginTBC()
	case WAV:
		w.finish = w.finishWAV
		head, err = wavHeader(w.Type, w.Metadata, w.promisedBytes())
	case SigMF:
		head, err = sigmfDescription(w.Type, w.Metadata)
	default:
		return nil
	}
	if err == nil {
		_, err = w.files[len(w.files)-1].Write(head)
	}
	return err
}

// promisedBytes is the length for the first header, or −1. A file promises
// none, so that even what a killed run leaves behind can be read.
func (w *Writer) promisedBytes() int64 {
	if w.Samples == 0 || !w.IsStream() {
		return -1
	}
	return w.Samples * w.frameBytes()
}

func (w *Writer) frameBytes() int64 { return int64(w.Type.Bytes * len(w.Metadata.Channels)) }

// IsStream reports whether the output is a pipe or a device.
func (w *Writer) IsStream() bool { return w.files[0].IsStream() }

// Write writes codes, the same number for each channel, interleaved.
func (w *Writer) Write(codes []byte) error {
	n, err := w.body.Write(codes)
	w.written += int64(n)
	return err
}

// Written returns the number of samples in each channel so far, and their size in bytes.
func (w *Writer) Written() (samples, bytes int64) { return w.written / w.frameBytes(), w.written }

// Commit completes the output with the samples written so far.
func (w *Writer) Commit() error {
	defer w.Discard()
	if err := w.finish(); err != nil {
		return err
	}
	for _, file := range w.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) finishWAV() error {
	file := w.files[0]
	// Where the header gives no length, a pad byte would be taken for a sample.
	if w.written%2 == 1 && (!w.IsStream() || w.written == w.promisedBytes()) {
		if _, err := file.Write([]byte{0}); err != nil {
			return err
		}
	}
	if w.IsStream() {
		return nil
	}
	head, err := wavHeader(w.Type, w.Metadata, w.written)
	if err != nil {
		return err
	}
	return file.Rewrite(head)
}

// Discard removes the output, unless it has been committed.
func (w *Writer) Discard() {
	w.release()
	for _, file := range w.files {
		file.Discard()
	}
}
