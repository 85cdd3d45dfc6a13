package container

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"regexp"

	"github.com/cvbsgen/cvbsgen/internal/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// maxChannels is more than any recorder has.
const maxChannels = 64

// ErrNotSignal is the error for a file that is known to be something else, such
// as a picture. A file that is not recognised at all opens as [Raw].
var ErrNotSignal = errors.New("it is not WAV, FLAC, SigMF, TBC or raw samples; convert it to one of them")

// Input says what to read.
type Input struct {
	Path  string // "-" for Stdin
	Stdin io.Reader
	// IgnoreLength reads a truncated WAV or FLAC file as far as it goes.
	IgnoreLength bool
}

// Reader gives the samples of a file as they are stored, channels interleaved.
// What the file does not say about them is left zero.
type Reader struct {
	Format *Format
	Type   pcm.Type
	// Channels counts I and Q as two.
	Channels int
	Rate     standard.Rate
	// Complex says that the channels are pairs of I and Q, about the frequency Centre.
	Complex bool
	Centre  standard.Hertz
	// Metadata is nil for another program's file.
	Metadata *Metadata
	// Size is the number of bytes of samples, or −1.
	Size int64

	data    io.Reader
	closers []io.Closer
}

// InputPaths returns the files that make up an input, that of the samples first.
func InputPaths(path string) []string {
	if f := FormatOf(path); f == SigMF || f == TBC {
		return f.Paths(path)
	}
	return []string{path}
}

// Open reads the header of WAV, RF64, FLAC, SigMF or TBC. Anything else is raw.
func Open(in Input) (*Reader, error) {
	paths := InputPaths(in.Path)
	r := &Reader{Format: Raw, Channels: 1, Size: -1, data: in.Stdin}
	if in.Path != "-" {
		if err := r.openFile(paths[0]); err != nil {
			return nil, err
		}
	}
	var err error
	switch FormatOf(in.Path) {
	case SigMF:
		err = r.describeSigMF(paths[1])
	case TBC:
		err = r.describeTBC(in.Path)
	default:
		err = r.sniff(in)
	}
	if err == nil && (r.Channels < 1 || r.Channels > maxChannels) {
		err = fmt.Errorf("it claims %d channels, and the limit is %d; take out the one with the video", r.Channels, maxChannels)
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Reader) openFile(path string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; check its name and folder", fs.ErrNotExist)
	} else if err != nil {
		return fmt.Errorf("it cannot be opened (%w); check its permissions", errors.Unwrap(err))
	}
	r.data, r.closers = file, []io.Closer{file}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		r.Size = info.Size()
	} else if err == nil && info.IsDir() {
		return errors.Join(errors.New("it is a folder; name a file in it"), file.Close())
	}
	return nil
}

func (r *Reader) sniff(in Input) error {
	const magicSize = 12
	buffered := bufio.NewReader(r.data)
	r.data = buffered
	head, err := buffered.Peek(magicSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(head) == 0:
		return errors.New("it is empty; give a signal")
	case isWAV(head):
		return r.describeWAV(in.IgnoreLength)
	case bytes.HasPrefix(head, []byte("fLaC")):
		return r.describeFLAC(buffered, in.IgnoreLength)
	case bytes.HasPrefix(head, []byte(oggMagic)):
		return r.describeOggFLAC(buffered, in.IgnoreLength)
	case otherFormats.Match(head), bytes.HasPrefix(head, []byte(hexMagic)):
		return ErrNotSignal
	default:
		return nil
	}
}

// otherFormats matches AIFF, Wave64, big-endian WAV, CAF, AU, MP4, PNG, Y4M,
// AVI, WebP, GIF and Matroska, which would otherwise pass for raw samples.
var otherFormats = regexp.MustCompile(`(?s)^(FORM.{1,4}AIF|riff\.|RIFX|caff|\.snd|.{4}ftyp|.PNG|YUV4MPEG2|RIFF|GIF8[79]a|\x1aE\x{7E3})`)

// adopt takes our own metadata, unless another program has since changed the
// samples and kept the chunk.
func (r *Reader) adopt(m *Metadata) error {
	if m == nil {
		return nil
	}
	if m.Version > metadataVersion {
		return fmt.Errorf("its metadata has version %d, and this cvbsgen reads up to %d; upgrade it", m.Version, metadataVersion)
	}
	if m.Rate.IsZero() || len(m.Channels) != r.Channels || math.Abs(float64(m.headerRate()-r.Rate.Hertz())) >= 1 {
		return nil
	}
	for _, c := range m.Channels {
		if !(math.Abs(c.CodesPerVolt) > 0) {
			return nil
		}
	}
	r.Metadata, r.Rate = m, m.Rate
	r.Complex, r.Centre = r.Complex || m.Complex(), cmp.Or(r.Centre, m.Centre())
	return nil
}

func errHeader(what string) error {
	return fmt.Errorf("its header is damaged: %s; copy or record it again", what)
}

func (r *Reader) Read(p []byte) (int, error) { return r.data.Read(p) }

// Close closes the files.
func (r *Reader) Close() (err error) {
	for _, c := range r.closers {
		err = errors.Join(err, c.Close())
	}
	return err
}
