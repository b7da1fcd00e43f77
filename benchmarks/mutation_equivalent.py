def reason_for(m): return ""
