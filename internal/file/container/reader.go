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

	"github.com/cvbsgen/cvbsgen/internal/file/instrument"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// maxChannels is more than any recorder has.
const maxChannels = 64

// ErrNotSignal is the error for a file that is known to be something else, such
// as a picture. A file that is not recognised at all opens as [Raw].
var ErrNotSignal = errors.New("it is not WAV, FLAC, SigMF, TBC, CSV or raw samples; convert it to one of them")

// ErrTruncated is the error for a file that is shorter than its header says.
var ErrTruncated = errors.New("it is truncated")

// Input says what to read. Its Rate and Type, unless they are zero, overrule the file's.
type Input struct {
	Path  string // "-" for Stdin
	Stdin io.Reader
	// IgnoreLength reads a truncated WAV or FLAC file as far as it goes.
	IgnoreLength bool

	Rate standard.Rate
	Type pcm.Type // of a raw file; if zero, as its name says, or s16
	// Bits, unless it is 0, says that the codes lie at the bottom of the samples, in so many bits.
	Bits int
	// Variable chooses a signal by name, in a simulator's file or a table.
	Variable string
	// Complex is set if the samples are known to be pairs of I and Q.
	Complex bool
}

// Reader gives the samples of a file as they are stored, channels interleaved.
// Its Rate is zero if neither the file, its name nor the Input gives one.
type Reader struct {
	Format *Format
	Type   pcm.Type
	// Channels counts I and Q as two.
	Channels int
	Rate     standard.Rate
	// Complex is set if the channels are pairs of I and Q, about the frequency Centre.
	Complex bool
	Centre  standard.Hertz
	// Black, if set, is the black level as a fraction of white.
	Black *float64
	// Metadata is nil for another program's file.
	Metadata *Metadata
	// Instrument is set for the file of an oscilloscope or a simulator.
	Instrument *instrument.Recording
	// Size is the number of bytes of samples, or −1.
	Size int64

	named Naming // what was inferred from the name alone
	notes []string

	file    *os.File // nil for standard input
	data    io.Reader
	from    func(offset int64) io.Reader // the samples from a byte on; nil if that needs reading through
	closers []io.Closer
}

// InputPaths returns the files that make up an input, the sample file first.
func InputPaths(path string) []string {
	switch f := FormatOf(path); {
	case f == TBC:
		return f.Paths(path)
	case f == SigMF && !isArchive(path):
		return sigmfPaths(path)
	default:
		return []string{path}
	}
}

// Open reads the header of WAV, RF64, FLAC, SigMF, TBC, SDRangel's format or an instrument's.
// Anything else is raw, and is described by its name, if at all.
func Open(in Input) (*Reader, error) {
	paths := InputPaths(in.Path)
	r := &Reader{Format: Raw, Channels: 1, Size: -1, data: in.Stdin}
	if in.Path != "-" {
		err := r.openFile(paths[0])
		if errors.Is(err, fs.ErrNotExist) && paths[0] != in.Path && exists(in.Path) {
			return nil, fmt.Errorf("its samples, %s, are missing; keep the two files together", paths[0])
		} else if err != nil {
			return nil, err
		}
	}
	var err error
	switch format := FormatOf(in.Path); {
	case isArchive(in.Path):
		err = r.describeArchive()
	case format == SigMF:
		err = r.describeSigMF(paths[1])
	case format == TBC:
		err = r.describeTBC(in.Path)
	case format == sdrangel:
		err = r.describeSDRangel()
	default:
		err = r.sniff(in)
		r.describeByName(in.Path)
	}
	if err == nil && (r.Channels < 1 || r.Channels > maxChannels) {
		err = fmt.Errorf("it claims %d channels, and the limit is %d; take out the one with the video",
			r.Channels, maxChannels)
	}
	if err == nil {
		err = r.overrule(in)
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (r *Reader) openFile(path string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; check its name and folder", fs.ErrNotExist)
	} else if err != nil {
		return fmt.Errorf("it cannot be opened (%w); check its permissions", errors.Unwrap(err))
	}
	r.file, r.data, r.closers = file, file, []io.Closer{file}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		r.Size = info.Size()
	} else if err == nil && info.IsDir() {
		return errors.Join(errors.New("it is a folder; name a file in it"), file.Close())
	}
	return nil
}

// sniffed is the number of bytes that tell the recorders' formats apart: one block of tar.
const sniffed = 512

func (r *Reader) sniff(in Input) error {
	buffered := bufio.NewReaderSize(r.data, instrument.HeadSize)
	r.data = buffered
	head, err := buffered.Peek(sniffed)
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
	case isTar(head):
		return r.describeArchive()
	case otherFormats.Match(head):
		return ErrNotSignal
	default:
		return r.describeInstrument(buffered, in)
	}
}

// otherFormats matches AIFF, Wave64, big-endian WAV, CAF, AU, MP4, PNG, Y4M,
// AVI, WebP, GIF, Matroska and Saleae's export, which would otherwise pass for raw samples.
var otherFormats = regexp.MustCompile(`(?s)^(FORM.{1,4}AIF|riff\.|RIFX|caff|\.snd|.{4}ftyp|.PNG|` +
	`YUV4MPEG2|RIFF|GIF8[79]a|<SALEAE>|\x1aE\x{7E3})`)

// adopt takes our own metadata, unless another program has since changed the
// samples and kept the chunk.
func (r *Reader) adopt(m *Metadata) error {
	if m == nil {
		return nil
	}
	if m.Version > metadataVersion {
		return fmt.Errorf("its metadata has version %d, and this cvbsgen reads up to %d; upgrade it",
			m.Version, metadataVersion)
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
	if m.Bits > 0 && m.Bits <= r.Type.Bits() && !r.Type.Float {
		r.Type.Width = m.Bits
	}
	if std, err := standard.Lookup(m.Standard); err == nil {
		r.Black = new(float64(std.Levels.Black / std.Levels.White))
	}
	r.Complex, r.Centre = r.Complex || m.Complex(), cmp.Or(r.Centre, m.Centre())
	return nil
}

// storedAt notes that the samples lie in the file as they are, from a byte on.
func (r *Reader) storedAt(start int64) {
	if r.Size >= 0 {
		r.from = func(offset int64) io.Reader { return io.NewSectionReader(r.file, start+offset, r.Size-offset) }
	}
}

// Jump moves to a byte of the samples, up to their end, and reports whether it can.
func (r *Reader) Jump(offset int64) bool {
	if r.from == nil || offset > r.Size {
		return false
	}
	r.data = r.from(offset)
	return true
}

// shorten takes bytes that are not samples off the size.
func (r *Reader) shorten(bytes int64) {
	if r.Size >= 0 {
		r.Size = max(r.Size-bytes, 0)
	}
}

// overrule replaces the file's rate, and a type inferred from its name, with any that
// are not zero. The default type is s16, or one for the bits.
func (r *Reader) overrule(in Input) error {
	if !in.Rate.IsZero() {
		r.Rate, r.named.Rate = in.Rate, standard.Rate{}
	}
	switch t := in.Type; {
	case in.Variable != "" && r.Instrument == nil:
		return setting.LeaveOut.For(setting.Invalidf("its channels have no names"), "variable")
	case t == pcm.Type{}:
		r.Type = cmp.Or(r.Type, pcm.Holding(in.Bits))
	case r.Type.Width > 0: // text, which has been read as that type, or a file of ours
	case r.Format == Raw:
		r.Type, r.named.Type = t, pcm.Type{}
	case t != r.Type:
		return fmt.Errorf("its header says that it holds %v samples, not %v; leave the type out", r.Type, t)
	}
	return nil
}

// DeclaresComplex reports whether the format itself says that the samples are I/Q.
// A name or a recorder's chunk only makes that likely.
func (r *Reader) DeclaresComplex() bool {
	return r.Complex && (r.Metadata != nil || r.Format == SigMF || r.Format == sdrangel)
}

// Notes lists what was guessed or corrected, in a clause each.
func (r *Reader) Notes() []string {
	named := Naming{Type: r.named.Type, Rate: r.named.Rate, Complex: r.named.Complex && r.Complex}
	if named == (Naming{}) {
		return r.notes
	}
	return append([]string{"by its name, it holds " + named.String()}, r.notes...)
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
