package container

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/file/tbc"
	"github.com/cvbsgen/cvbsgen/standard"
)

// inTBC returns the metadata with chroma centred as TBC has it.
func (m Metadata) inTBC() Metadata {
	m.Channels = slices.Clone(m.Channels)
	if len(m.Channels) == 2 {
		m.Channels[1].ZeroCode = tbc.ChromaZero
	}
	return m
}

func (w *Writer) beginTBC() error {
	std, err := standard.Lookup(w.Metadata.Standard)
	if err != nil {
		return err
	}
	opts := tbc.Options{
		StartFrame: w.Metadata.StartFrame,
		Dropouts:   w.Dropouts,
		Samples:    []io.Writer{w.files[0]},
		JSON:       w.files[1],
		DB:         w.files[2].Partial(),
	}
	if opts.System, err = tbc.SystemOf(std); err != nil {
		return err
	}
	_, _, db, chroma := tbc.Paths(w.Path)
	switch _, missing := os.Stat(chroma); {
	case opts.DB == "":
		return fmt.Errorf("%s is not a regular file; remove it, or choose another name", db)
	case len(w.files) > 3:
		opts.Samples = append(opts.Samples, w.files[3])
	case missing == nil:
		return fmt.Errorf("%s would be taken for the chroma of the new signal; remove it, or choose another name",
			chroma)
	}
	body, err := tbc.NewWriter(opts)
	if err == nil {
		w.body, w.finish, w.release = body, body.Finish, body.Close
	}
	return err
}

func (r *Reader) describeTBC(path string) error {
	d, err := tbc.Describe(path)
	if err != nil {
		return err
	}
	files := []io.Reader{r.data}
	_, _, _, chroma := tbc.Paths(path)
	if file, err := os.Open(chroma); err == nil {
		files, r.closers = append(files, file), append(r.closers, file)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("its chroma %s cannot be read (%w); check its permissions", chroma, errors.Unwrap(err))
	}
	m := Describe(d.Standard, d.Rate, pcm.U16, pcm.Digital, len(files)).inTBC()
	r.Format, r.Type, r.Channels, r.Rate = TBC, pcm.U16, len(files), d.Rate
	r.Metadata, r.data = &m, d.NewReader(files...)
	r.Black = d.Black
	if d.Correction != "" {
		r.notes = append(r.notes, d.Correction)
	}
	if r.Size >= 0 {
		r.Size = d.Size(r.Size) * int64(r.Channels)
	}
	return nil
}
