package command

import (
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"strings"

	"farescope/decoders/textfile"
	"farescope/ui/internal/input"
)

var keyFile = input.Kind{Name: "a private key", Limit: 1 << 20}

// loadPrivateKey reads PKCS #1 or #8, perhaps among certificates. No error quotes the file.
func loadPrivateKey(path string, stdin io.Reader) (*rsa.PrivateKey, error) {
	data, err := keyFile.ReadArgument(path, stdin)
	if err != nil {
		return nil, err
	}
	for block, rest := pem.Decode([]byte(textfile.Decode(data))); block != nil; block, rest = pem.Decode(rest) {
		if !strings.HasSuffix(block.Type, "PRIVATE KEY") {
			continue
		}
		if strings.Contains(block.Type+block.Headers["Proc-Type"], "ENCRYPTED") {
			return nil, fmt.Errorf("%s is protected by a password; pipe it through \"openssl pkey -in FILE\" into --sign-key -", path)
		}
		if key, err := x509.ParsePKCS1PrivateKey(block.Bytes); err == nil {
			return key, nil
		}
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if key, isRSA := parsed.(*rsa.PrivateKey); isRSA {
			return key, nil
		}
		return nil, fmt.Errorf("%s holds a private key that is damaged or is not RSA; give the key of the certificate that signs the tickets", path)
	}
	return nil, fmt.Errorf("%s holds no private key in PEM; from a .pfx, \"openssl pkcs12 -nocerts -nodes\" takes it out", path)
}
