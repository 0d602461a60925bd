package bpe

import (
	"crypto/x509"
	"fmt"

	"farescope/decoders/bpe"
	"farescope/ui/internal/input"
	"farescope/ui/internal/settings"
)

var (
	certificateFile = input.Kind{Name: "a certificate", Limit: bpe.SizeLimit}
	tableFile       = input.Kind{Name: "a table of municipalities", Limit: 16 << 20}
)

// LoadCertificate reads a certificate, or takes it from a ticket's XML.
func LoadCertificate(path string) (*x509.Certificate, error) {
	return load(certificateFile, path, bpe.ParseCertificate)
}

// LoadMunicipalities reads the IBGE table, if the settings name one.
func LoadMunicipalities(chosen settings.BPe) (bpe.Municipalities, error) {
	if chosen.Municipalities == "" {
		return bpe.Municipalities{}, nil
	}
	return load(tableFile, string(chosen.Municipalities), bpe.ParseMunicipalities)
}

func load[T any](kind input.Kind, path string, parse func([]byte) (T, error)) (loaded T, err error) {
	data, err := kind.Read(path)
	if err != nil {
		return loaded, err
	}
	if loaded, err = parse(data); err != nil {
		err = fmt.Errorf("%s is not %s: %w", path, kind.Name, err)
	}
	return loaded, err
}
