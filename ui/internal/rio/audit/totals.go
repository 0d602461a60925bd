package audit

import (
	"farescope/decoders/riocard"
	"farescope/ui/internal/rio"
)

// totals follows the periods between changes of state. A period's totals may come
// before or after the change that ends it, so a closed one waits for the next use.
type totals struct{ open, closed period }

type period struct {
	accounts []account
	index    map[application]int // only once there are many accounts
	uses     int
	ended    bool // by a change of state
	spoilt   bool // by a record that may be a use or a total, and cannot be read
}

// account is one application's part in a period.
type account struct {
	application       application
	counted, all, due sum  // the uses that succeeded, all uses, and what the totals say
	firstUse, total   spot // of the totals, the last
	totals            int
}

type sum struct{ passengers, amount int64 }

func (s *sum) add(passengers, amount int64) {
	s.passengers, s.amount = s.passengers+passengers, s.amount+amount
}

func (p *period) account(of application) *account {
	const fewAccounts = 32
	for i := range p.accounts[:min(len(p.accounts), fewAccounts)] {
		if p.accounts[i].application == of {
			return &p.accounts[i]
		}
	}
	if i, found := p.index[of]; found {
		return &p.accounts[i]
	}
	if len(p.accounts) == fewAccounts {
		p.index = map[application]int{}
	}
	if p.index != nil {
		p.index[of] = len(p.accounts)
	}
	p.accounts = append(p.accounts, account{application: of})
	return &p.accounts[len(p.accounts)-1]
}

func (a *Auditor) total(f *fact) {
	open, closed := &a.totals.open, &a.totals.closed
	switch f.recordType {
	case rio.TypeState:
		a.settle(closed)
		open.ended = true
		*open, *closed = *closed, *open
	case rio.TypeUse:
		if closed.ended {
			a.settle(closed)
		}
		open.addUse(f)
	case rio.TypeTotals:
		if closed.ended {
			closed.addTotal(f)
		} else {
			open.addTotal(f)
		}
	case riocard.None:
		open.spoilt, closed.spoilt = true, closed.ended
	}
}

func (p *period) addUse(f *fact) {
	if p.uses++; f.application == rio.Unknown {
		p.spoilt = true
		return
	}
	account := p.account(f.application)
	if account.all.add(1, f.amount); f.count == 0 {
		if account.counted.add(1, f.amount); account.counted.passengers == 1 {
			account.firstUse = f.spot
		}
	}
}

func (p *period) addTotal(f *fact) {
	if f.application == rio.Unknown {
		p.spoilt = true
		return
	}
	account := p.account(f.application)
	account.due.add(int64(f.count), f.amount)
	account.total, account.totals = f.spot, account.totals+1
}

// endTotals settles what it can: the last period of a file may go on in the next.
func (a *Auditor) endTotals() {
	a.settle(&a.totals.closed)
	if len(a.totals.open.accounts) > 0 {
		a.result.OpenUses += a.totals.open.uses
	}
	a.settle(&a.totals.open)
}

func (a *Auditor) settle(p *period) {
	for i := range p.accounts {
		if issue, found := p.judge(&p.accounts[i]); found {
			a.raise(issue)
			if p.spoilt {
				break
			}
		}
	}
	*p = period{accounts: p.accounts[:0]}
}

func (p *period) judge(account *account) (Issue, bool) {
	const button = 100*issuers + 2 // BOTOEIRA
	hasTotal := account.totals > 0
	if account.due == account.counted || (!hasTotal && !p.ended) {
		return Issue{}, false
	}
	issue := Issue{
		rule: &wrongCount, spot: account.total, found: int64(account.totals), detail: int64(account.application),
		sums: &[2]sum{account.due, account.counted},
	}
	switch {
	case !hasTotal:
		issue.rule, issue.spot = &noTotal, account.firstUse
	case account.due == account.all:
		issue.rule = &totalOfAllUses
	case account.application == button && account.all.passengers == 0:
		issue.rule = &totalOfButton
	case account.due.passengers == account.counted.passengers:
		issue.rule = &wrongAmount
	}
	if p.spoilt {
		issue.rule = &uncheckedTotals
	}
	return issue, true
}
