package bpe

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha1"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
)

// QRCode is what a ticket's QR text is built from (NT 2017/001, section 3).
type QRCode struct {
	Address    string // of the state's look-up page
	Key        string
	Production bool // tpAmb 1; otherwise 2, the test environment
}

// ErrNeedsSigner and ErrNeedsNoSigner say that the signer does not suit the key's
// emission type.
var (
	ErrNeedsSigner   = errors.New("the key is of an off-line ticket, whose QR text must be signed")
	ErrNeedsNoSigner = errors.New("the key is of a normal ticket, whose QR text is rejected with 488 if it is signed")
)

// Text builds the QR text. The signer is the issuer's private key for an off-line
// ticket, and nil for a normal one.
func (c QRCode) Text(signer *rsa.PrivateKey) (string, error) {
	source, _ := located.Decode([]byte(c.Key))
	key := newAccessKey(withoutSeparators(bare(source)))
	if err := firstFailure("the access key", key.results()...); err != nil {
		return "", err
	}
	environment := "2"
	if c.Production {
		environment = "1"
	}
	text := fmt.Sprintf("%s?chBPe=%s&tpAmb=%s", strings.TrimSuffix(c.Address, "?"), key.text, environment)
	switch offline := key.part(emissionPart) == offlineEmission; {
	case offline && signer == nil:
		return "", ErrNeedsSigner
	case !offline && signer != nil:
		return "", ErrNeedsNoSigner
	case offline:
		digest := sha1.Sum([]byte(key.text))
		sign, err := rsa.SignPKCS1v15(nil, signer, crypto.SHA1, digest[:])
		if err != nil {
			return "", fmt.Errorf("the private key cannot sign (%w); use the key of the issuer's certificate", err)
		}
		text += "&sign=" + base64.StdEncoding.EncodeToString(sign)
	}
	if strings.Contains(c.Address, "chBPe=") || strings.ContainsFunc(c.Address, unicode.IsSpace) {
		return "", errors.New(`the address holds a space or a key; give only what comes before the "?"`)
	}
	source, _ = located.Decode([]byte(text))
	if err := firstFailure("the QR text", parseQR(source, &decoders.Node{}).form()); err != nil {
		return "", err
	}
	return text, nil
}

func firstFailure(subject string, results ...result) error {
	for _, r := range results {
		if r.outcome == decoders.Failed {
			return fmt.Errorf("%s would be rejected, as %s; correct it first", subject, r.detail)
		}
	}
	return nil
}
