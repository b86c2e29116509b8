"""What entrants and the public get: reports, diplomas and the site."""
