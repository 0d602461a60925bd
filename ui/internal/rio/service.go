package rio

import "farescope/decoders/riocard"

// Service is the bus and the line that a record belongs to. Most records name
// neither, and take them from the header and the last change of state.
type Service struct{ Bus, Line int64 }

// NoService is what is known at the start of a file.
var NoService = Service{Unknown, Unknown}

// ServiceReader reads what records say of their service.
type ServiceReader struct{ bus, line riocard.Column }

// NewServiceReader prepares the columns.
func NewServiceReader() ServiceReader {
	return ServiceReader{riocard.ColumnOf("bus"), riocard.ColumnOf("line")}
}

// Read gives what a record says itself.
func (s *ServiceReader) Read(record *riocard.Record) Service {
	return Service{Number(record, s.bus), Number(record, s.line)}
}

// StartsService reports whether what a record says holds for those after it.
func StartsService(recordType int) bool { return recordType == TypeHeader || recordType == TypeState }

// Follow takes the next record's type and own service, and gives its whole service.
func (s *Service) Follow(recordType int, own Service) Service {
	if own.Bus == Unknown && recordType != TypeHeader {
		own.Bus = s.Bus
	}
	if StartsService(recordType) {
		*s = own
	}
	return Service{own.Bus, s.Line}
}
