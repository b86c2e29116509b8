"""refbot, the mail robot for REF's VHF/UHF contests."""
