package outfile

import "io"

// Write makes a whole output, and puts it in place only if write succeeds.
func Write(path string, stdout io.Writer, write func(io.Writer) error) error {
	file, err := Create(path, stdout)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}
