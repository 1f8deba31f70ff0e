FROM current_items WHERE status IN ('renew', 'annual_gauging')
